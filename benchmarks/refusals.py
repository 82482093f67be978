"""Time the refusal of input that is past a limit. Run: python benchmarks/refusals.py"""

from time import perf_counter

import timing  # noqa: F401

# isort: split
from sage_orbitsum.errors import InputError
from sage_orbitsum.reading import read_system

CASES = {
    "x^1000000000": "F = x^1000000000",
    "(1+x+y)^99999": "F = (1+x+y)^99999",
    "(1+x+y)^999": "F = (1+x+y)^999",
    "(1+a+b)^999": "F = (1+a+b)^999",
    "((9^999)^999)^999": "F = ((9^999)^999)^999",
    "Dx^100(F^20)": "F = 1 + t*Dx^100(F^20)",
    "2^(1/1000003)": "F = 2^(1/1000003)",
    "five square roots": "F = sqrt(2) + sqrt(3) + sqrt(5) + sqrt(7) + sqrt(11)",
    "10,000 brackets": "F = " + "(" * 10_000 + "x" + ")" * 10_000,
    "5,000 equations": ";".join(f"F{k} = 1" for k in range(5000)),
    "10 million characters": "F = 1" + " + x" * 2_500_000,
}


def main() -> None:
    for name, text in CASES.items():
        start = perf_counter()
        try:
            read_system(text, parameters="a, b")
        except InputError as error:
            print(f"{name:24}{perf_counter() - start:6.3f} s  {str(error).partition(';')[0]}")
        else:
            raise SystemExit(f"{name} was accepted")


if __name__ == "__main__":
    main()
