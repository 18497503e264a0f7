"""Timing side by side, on a machine that may be busy."""

import time
from collections.abc import Callable


def race(contenders: dict[str, Callable[[], object]], seconds: float = 2.0) -> dict[str, float]:
    """Each contender's best warm time in milliseconds.

    They take turns, so that a busy spell hits all alike, for at least three rounds. In its turn a
    contender repeats for 50 ms, to run with its own data in cache.
    """
    for work in contenders.values():
        work()
    best = dict.fromkeys(contenders, float("inf"))
    deadline, rounds = time.perf_counter() + seconds, 0
    while rounds < 3 or time.perf_counter() < deadline:
        for name, work in contenders.items():
            turn_ends = time.perf_counter() + 0.05
            while (start := time.perf_counter()) < turn_ends:
                work()
                best[name] = min(best[name], 1000 * (time.perf_counter() - start))
        rounds += 1
    return best
