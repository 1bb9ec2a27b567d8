"""Time rivals in turn, so that a busy spell on the machine hits both."""

import time
from collections.abc import Callable
from typing import Any


def best_times(*rivals: Callable[[], Any], rounds: int = 5) -> list[float]:
    """Each rival's shortest time in seconds."""
    times = [float("inf")] * len(rivals)
    for _ in range(rounds):
        for i, rival in enumerate(rivals):
            started = time.perf_counter()
            rival()
            times[i] = min(times[i], time.perf_counter() - started)
    return times


def row(work: str, baseline: str, ours: float, theirs: float, must: float, aim: float) -> None:
    """Print a speed-up. A target below 1 allows us to be slower than the baseline."""
    ratio = theirs / ours
    verdict = "aim met" if ratio >= aim else "met" if ratio >= must else "SHORT"
    said = [f"{x:.3g}×" if must >= 1 else f"within {1 / x:.3g}×" for x in (ratio, must, aim)]
    print(
        f"| {work} | {baseline} | {ours:.3g} s | {theirs:.3g} s | {' | '.join(said)} | {verdict} |",
        flush=True,
    )
