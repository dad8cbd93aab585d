"""Print the CPU time of typical solves, each reporting at 200 times, as a Markdown table."""

import time
import timeit
from functools import partial

import numpy as np

import benes_lib as bl

TARGET_MS = 20


def cases():
    t = np.linspace(0, 20, 200)
    for p in (0.75, 1):
        model = bl.Fitness(beta=0.05, s=0.01, p=p)
        yield f"Model 1, p={p}", partial(model.solve, t, S0=0.01, I0=1e-4)
    yield "Moran distribution, N=100", partial(bl.Moran(N=100, s=0.1, beta=0.5).distribution, t)
    for name, options in {
        "no recovery": {},
        "r=1": {"r": 1},
        "continuous links, past fixation": {"links": "continuous"},
    }.items():
        model = bl.Connectivity(beta=0.5, k0=3, delta=2, **options)
        yield f"Model 2, {name}", partial(model.solve, t, I0=0.02)
    steps = np.linspace(0, 60_000, 200)
    for equations, beta in (("consistent", 1e-4), ("printed", 5e-4)):
        for name in ("EVANGELIZERS", "COOL_KIDS", "SNOBS"):
            model = bl.Utility(beta=beta, preferences=getattr(bl, name))
            yield (
                f"Model 3, {name.lower().replace('_', ' ')}, {equations}",
                partial(model.solve, steps, I0=0.05, equations=equations),
            )


def main():
    print("| Solve | Median of 15 (ms) | Target (ms) | Met |\n|---|---:|---:|---|")
    for name, solve in cases():
        ms = 1e3 * np.median(timeit.repeat(solve, timer=time.process_time, number=1, repeat=15))
        print(f"| {name} | {ms:.1f} | {TARGET_MS} | {'yes' if ms <= TARGET_MS else 'NO'} |")


if __name__ == "__main__":
    main()
