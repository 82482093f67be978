"""
Time and memory of the census of the steps in {-2,...,1}^2, and how they grow.

Run ``python benchmarks/census.py`` on an idle machine. Each census runs in a fresh process, with a fresh
store, and its time includes the start of Sage in the workers.
"""

import json
import resource
import subprocess
import sys
import tempfile
import time
from itertools import islice
from pathlib import Path

import timing  # noqa: F401

# isort: split
from sage_orbitsum.survey.census import census
from sage_orbitsum.survey.families import quadrant_models


def megabytes(who):
    return resource.getrusage(who).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def measure(stride, workers):
    """Run the census of every ``stride``-th model in this process."""
    with tempfile.TemporaryDirectory() as folder:
        store, start = Path(folder, "store"), time.perf_counter()
        models = islice(quadrant_models(-2, 1), 0, None, stride)
        found = census(models, store=store, workers=workers, progress=False)
        return {
            "seconds": time.perf_counter() - start,
            "models": len(found),
            "driver": megabytes(resource.RUSAGE_SELF),
            "worker": megabytes(resource.RUSAGE_CHILDREN),
            "store": store.stat().st_size / 2**20,
            "table": str(found),
        }


def run(stride, workers):
    output = subprocess.check_output([sys.executable, __file__, str(stride), str(workers)])
    result = json.loads(output)
    print(
        "{models:7,} {workers:8} {seconds:8.1f} {driver:10.0f} {worker:10.0f} {store:9.1f}".format(
            workers=workers, **result
        ),
        flush=True,
    )
    return result


def main():
    print(" models  workers  seconds  driver MB  worker MB  store MB")
    empty, tenth, one, two = (run(*case) for case in ((10**6, 1), (10, 1), (1, 1), (1, 2)))
    start = empty["seconds"]
    print(f"\n{two['table']}\n")
    print(f"two workers against one: {one['seconds'] / two['seconds']:.2f} times as fast")
    print(
        f"{one['models'] / tenth['models']:.1f} times the models: "
        f"{one['seconds'] / tenth['seconds']:.1f} times the time "
        f"({(one['seconds'] - start) / (tenth['seconds'] - start):.1f} without the start), "
        f"{one['driver'] / tenth['driver']:.2f} times the driver's memory"
    )


if __name__ == "__main__":
    if sys.argv[1:]:
        print(json.dumps(measure(*map(int, sys.argv[1:]))))
    else:
        main()
