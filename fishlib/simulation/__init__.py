"""The time loop, sweeps over labelled dimensions, measures and result files."""
