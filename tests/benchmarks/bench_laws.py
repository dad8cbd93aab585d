"""Measure how often compare_laws is right on simulated populations.

python tests/benchmarks/bench_laws.py                    # print the summary
python tests/benchmarks/bench_laws.py --seed 7 --runs 20 # a quick look at other seeds
python tests/benchmarks/bench_laws.py --store            # also replace the table the book shows
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pandas as pd
from tqdm import tqdm

from benes_lib.evidence import confusion


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=confusion.RUNS)
    parser.add_argument("--seed", type=int, default=confusion.SEED)
    parser.add_argument("--workers", type=int, default=2, help="the number of processes")
    parser.add_argument("--store", action="store_true", help="write the library's confusion.csv")
    options = parser.parse_args()
    if options.store and (options.runs, options.seed) != (confusion.RUNS, confusion.SEED):
        parser.error("--store needs the default --runs and --seed")

    cells = [(name, size) for name in confusion.SCENARIOS for size in confusion.SIZES]
    settings = {"runs": options.runs, "seed": options.seed}
    with ProcessPoolExecutor(options.workers) as pool:
        jobs = [
            pool.submit(confusion.measure_confusion, name, population=size, **settings)
            for name, size in cells
        ]
        table = pd.concat(job.result() for job in tqdm(jobs, disable=None))
    if options.store:
        path = Path(confusion.__file__).with_suffix(".csv")
        table.to_csv(path, index=False, lineterminator="\n")
    for column in ("right", "claimed"):
        counts = table.pivot_table(column, "scenario", ["seen", "population"], "sum", sort=False)
        print(f"\n{column}, of {options.runs} runs\n{counts.sort_index(axis=1).to_string()}")


if __name__ == "__main__":
    main()
