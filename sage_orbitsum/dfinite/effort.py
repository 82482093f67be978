"""The time limit and the progress display of a long computation."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from time import monotonic
from typing import TypeVar

from .errors import NoProofError

Item = TypeVar("Item")


class Effort:
    r"""
    A clock that runs out after ``time_limit`` seconds, and the choice whether to show ``progress``.

    By default a loop that takes more than two seconds shows progress in a terminal or a notebook.

    EXAMPLES::

        sage: from sage_orbitsum.dfinite.effort import Effort
        sage: list(Effort().steps("ab", "letters"))
        ['a', 'b']
        sage: list(Effort(time_limit=0).steps("ab", "letters"))
        Traceback (most recent call last):
        ...
        sage_orbitsum.dfinite.errors.NoProofError: the proof reached its time limit of 0 s
    """

    def __init__(self, time_limit: float | None = None, progress: bool | None = None) -> None:
        self.time_limit, self.progress, self._start = time_limit, progress, monotonic()

    def _shows_progress(self) -> bool:
        if self.progress is None:
            return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        return self.progress

    def steps(self, items: Iterable[Item], label: str) -> Iterator[Item]:
        """Yield ``items`` while there is time."""
        if self._shows_progress():
            from tqdm import tqdm

            items = tqdm(items, desc=label, leave=False, delay=0 if self.progress else 2)
        for item in items:
            if self.time_limit is not None and monotonic() - self._start >= self.time_limit:
                raise NoProofError(f"the proof reached its time limit of {self.time_limit:g} s")
            yield item


#: No time limit and no display.
QUIET = Effort(progress=False)
