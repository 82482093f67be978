"""
The 263 models with steps from -2 to 1 and a finite orbit, by stage of the rational route.

Run ``python benchmarks/solve.py``. Times are CPU times.
"""

import resource
from collections import Counter

from timing import timed

# isort: split
from models import finite_census

from sage_orbitsum import OrbitSumProblem

STAGES = {
    "kernel equation": lambda problem: problem.kernel_equation(),
    "orbit": lambda problem: problem.orbit(),
    "section-free equations": lambda problem: problem.section_free_equations(),
    "orbit sum and certificate": lambda problem: problem.solve("descent"),
}


def main():
    totals, slowest, checks = Counter(), 0, 0
    models = finite_census()
    for steps in models:
        problem, reading = timed(OrbitSumProblem.from_steps, steps)
        times = {"reading": reading, **{name: timed(stage, problem)[1] for name, stage in STAGES.items()}}
        totals.update(times)
        slowest = max(slowest, sum(times.values()))
        checks += timed(problem.solve("descent").verify, 10)[1]
    total = sum(totals.values())
    for name, seconds in totals.items():
        print(f"{name:28}{seconds:6.2f} s {seconds / total:5.0%}")
    print(f"{len(models)} models in {total:.2f} s, the slowest in {slowest:.3f} s")
    print(f"verify(10) on all: {checks:.2f} s, {checks / total:.2f} times as long as solving")
    infinite = timed(OrbitSumProblem.from_steps("N E S W NE").solve)[1]
    print(f"an infinite orbit, with its proof: {infinite:.3f} s")
    print(f"peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main()
