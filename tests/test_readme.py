"""The README shows real output."""

import doctest
from pathlib import Path

README = Path(__file__).parents[1] / "README.md"


def test_the_first_example():
    example = README.read_text().split("```sage")[1].split("```")[0].replace("sage: ", ">>> ")
    results = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(example, {}, "README", None, 0))
    assert (results.failed, results.attempted) == (0, 5)
