"""The Moran process, written to be read. ``Moran.simulate`` is its fast twin."""

import math
from collections.abc import Iterable, Iterator
from random import Random


def simulate(
    n: int, t: Iterable[float], *, N: int, s: float, beta: float, rng: Random
) -> Iterator[int]:
    """Start with n carriers among N, and yield their number at each time in t."""
    now = 0.0
    for report in t:
        while True:
            gain = (1 + s) * n * (N - n) / (N + 1) + beta * n * (N - n) / N
            loss = n * (N - n) / (N + 1)
            now += rng.expovariate(gain + loss) if 0 < n < N else math.inf
            if now > report:
                break
            n += 1 if rng.random() < gain / (gain + loss) else -1
        now = report  # Waiting has no memory, so the clock can restart here.
        yield n
