"""
Exact counts: arrays modulo primes against Python dictionaries, and many terms from a proved recurrence.

Run ``python benchmarks/counts.py``. Times are CPU times.
"""

import resource
import sys
from collections import defaultdict

from timing import timed

# isort: split
from sage_orbitsum import OrbitSumProblem

INFINITE_ORBIT = [(0, 1), (1, 0), (0, -1), (-1, 0), (1, 1)]
FEW, MANY = 500, 10_000


def dictionary_counts(steps, n):
    """Count walks with one dictionary for each column. That is much faster than pairs as keys."""
    layer, counts = {0: {0: 1}}, [1]
    while len(counts) < n:
        previous, layer = layer, defaultdict(dict)
        for i, source in previous.items():
            for a, b in steps:
                if i + a >= 0:
                    column = layer[i + a]
                    for j, count in source.items():
                        if j + b >= 0:
                            column[j + b] = column.get(j + b, 0) + count
        counts.append(sum(sum(column.values()) for column in layer.values()))
    return counts


def megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def main():
    OrbitSumProblem.from_steps("E W").differential_equation()  # loads the modules
    ours, arrays = timed(OrbitSumProblem.from_steps(INFINITE_ORBIT).counts, FEW)
    print(
        f"{FEW} counts of N E S W NE: {arrays:.2f} s; peak memory with Sage {megabytes():.0f} MB", flush=True
    )
    for steps in ("N S E W", "N NE SE SW NW"):
        problem = OrbitSumProblem.from_steps(steps)
        _, proving = timed(problem.differential_equation)
        counts, seconds = timed(problem.counts, MANY)
        if counts[:200] != OrbitSumProblem.from_steps(steps).counts(200):
            raise SystemExit(f"{steps}: the recurrence disagrees with the enumeration")
        print(
            f"{MANY:,} counts of {steps}: {proving:.2f} s for the proof, {seconds:.2f} s for the terms",
            end=" ",
        )
        print(f"({(proving + seconds) / arrays:.1f} times the cost of the {FEW} above)", flush=True)
    theirs, dictionaries = timed(dictionary_counts, INFINITE_ORBIT, FEW)
    if ours != theirs:
        raise SystemExit("the arrays and the dictionaries disagree")
    print(f"{FEW} counts with dictionaries: {dictionaries:.1f} s, {dictionaries / arrays:.0f} times as long")


if __name__ == "__main__":
    main()
