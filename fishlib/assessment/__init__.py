"""From data to a fitted model, its uncertainty and advice."""
