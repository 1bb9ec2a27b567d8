"""Peak memory and time of Table 3 as the replicates grow, each run in a process of its own."""

import contextlib
import subprocess
import sys
import time

import psutil

SWEEP = """
import sys, time, fishlib as fl
started = time.perf_counter()
fl.sweep(
    fl.ContinuousSchaefer([0.25, 1], [0.5, 0.25]), fl.ConstantEffort(),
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
    print(
        "| Replicates | Stock-years | Scheduler | Time | Peak memory, all processes"
        " |\n|---|---|---|---|---|"
    )
    for scheduler in ("serial", "local"):
        for replicates in (100_000, 1_000_000):
            seconds, megabytes = measured(SWEEP, replicates, scheduler)
            print(
                f"| {replicates:,} | {replicates * 900 / 1e6:,.0f} million | {scheduler} |"
                f" {seconds:.1f} s | {megabytes:.0f} MB |"
            )
