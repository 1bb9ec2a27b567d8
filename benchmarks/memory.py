"""Peak memory of Table 3 as the replicates grow, each run in a process of its own."""

import contextlib
import subprocess
import sys
import time

import psutil

SWEEP = """
import sys, time, fishlib as fl
started = time.perf_counter()
fl.sweep(
    fl.ContinuousSchaefer([0.25, 1], [0.5, 0.25], after_bad_year=True), fl.ConstantEffort(),
    fl.Lognormal([0.09, 0.25, 0.64], [0, 0.5, 0.8]), measures={"catch": fl.mean_catch},
    replicates=int(sys.argv[1]), scheduler=sys.argv[2],
)
print(time.perf_counter() - started)
"""


def measured(program: str, *arguments: object) -> tuple[float, float]:
    """Seconds, and the peak resident megabytes of the process and its workers together."""
    command, peak = [sys.executable, "-c", program, *map(str, arguments)], 0
    with psutil.Popen(command, stdout=subprocess.PIPE) as process:
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(each.memory_info().rss for each in family))
            time.sleep(0.25)
        return float(process.stdout.read()), peak / 1e6


def run() -> None:
    print("| Scheduler | Peak memory for 100,000 replicates | For 1,000,000 |\n|---|---|---|")
    for scheduler in ("serial", "local"):
        peaks = [measured(SWEEP, replicates, scheduler)[1] for replicates in (100_000, 1_000_000)]
        print(f"| {scheduler} | {peaks[0]:.0f} MB | {peaks[1]:.0f} MB |")
