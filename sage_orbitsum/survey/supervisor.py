"""
Worker processes, and their supervision.

Sage starts only in a main thread, and a native call can only be stopped by ending its process. So an
executor never solves a model itself: its threads or processes run ``run_batch``, which needs no Sage
and keeps child processes that do.
"""

from __future__ import annotations

import atexit
import json
import os
import selectors
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from ..errors import InputError
from .errors import CensusError
from .records import CRASHED, TIME_LIMIT

Outcome = dict[str, Any]

#: What a worker runs. Its arguments are the places to import from.
PROGRAM = "import sys; sys.path[:] = sys.argv[1:]; from sage_orbitsum.survey.worker import main; main()"
#: Seconds in which Sage must start, on a busy file server too, and how often it may fail to.
_START_SECONDS, _STARTS = 600, 3
#: A worker that is killed from outside says nothing about its model, so a crash must repeat to count.
_ATTEMPTS = 2
#: A batch returns what it has after this many seconds, so that records reach the store early.
_BATCH_SECONDS = 1.0
#: Sage never frees some rings, so a worker is replaced after this many models.
_LIFE = 20_000


class _Worker:
    """One child process."""

    def __init__(self) -> None:
        paths = [os.path.abspath(path) for path in sys.path] + [str(Path(__file__).parents[2])]
        self.log = tempfile.TemporaryFile()  # noqa: SIM115
        self.process: Any = subprocess.Popen(
            [sys.executable, "-c", PROGRAM, *paths],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self.log,
            env={"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", **os.environ},
            start_new_session=True,  # Ctrl-C is for the driver, and must not look like a crash
        )
        self.selector = selectors.PollSelector()
        self.selector.register(self._output(), selectors.EVENT_READ)
        self.tasks = 0

    def _output(self) -> int:
        return self.process.stdout.fileno()

    def receive(self, seconds: float | None) -> Outcome | None:
        """Return the next answer, or ``None`` if the process ends. Raise ``TimeoutError`` if it is late."""
        deadline, text = time.monotonic() + (seconds or 0), b""
        while True:
            if not self.selector.select(seconds and deadline - time.monotonic()):
                raise TimeoutError
            if not (chunk := os.read(self._output(), 1 << 16)):
                return None
            text += chunk
            if text.endswith(b"\n"):
                with suppress(ValueError):  # a start-up script may print, before the worker can stop it
                    return json.loads(text.splitlines()[-1])
                text = b""

    def ask(self, task: str, seconds: float | None) -> Outcome | None:
        """Send ``task``, and return the answer as :meth:`receive` does."""
        self.tasks += 1
        try:
            self.process.stdin.write(f"{seconds or 0} {task}\n".encode())
            self.process.stdin.flush()
        except BrokenPipeError:
            return None
        return self.receive(seconds)

    def kill(self) -> None:
        """End the process, and those that it started. Any thread may call this."""
        if self.process.poll() is None:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self.process.pid, signal.SIGKILL)

    def close(self, patience: float = 0) -> str:
        """End the process if it is still there after ``patience`` seconds, and return how it ended."""
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(patience)
        self.kill()
        code = self.process.wait()
        self.log.seek(max(0, self.log.seek(0, os.SEEK_END) - 2000))
        last_words = self.log.read().decode(errors="replace").strip().splitlines()[-1:]
        for resource in (self.selector, self.log, self.process.stdout, self.process.stdin):
            with suppress(OSError):
                resource.close()
        ending = f"ended by signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"exit code {code}"
        return ": ".join([ending, *last_words])


class Pool:
    r"""
    The workers of one process. Any number of threads may call :meth:`run`, and each gets a worker.

    EXAMPLES::

        sage: from sage_orbitsum.survey.jobs import job_of
        sage: from sage_orbitsum.survey.supervisor import Pool
        sage: pool = Pool()
        sage: [outcome["status"] for outcome in pool.run([job_of("NE S W", {}).task], None)]
        ['zero orbit sum']
        sage: pool.close()
    """

    def __init__(self) -> None:
        self._lock, self._closed = threading.Lock(), False
        self._idle: list[_Worker] = []
        self._busy: set[_Worker] = set()

    def _drop(self, worker: _Worker, patience: float = 0) -> str:
        with self._lock:
            self._busy.discard(worker)
        return worker.close(patience)

    def _take(self) -> _Worker:
        """Return a worker that waits for a task."""
        endings: list[str] = []
        while len(endings) < _STARTS:
            with self._lock:
                if self._closed:
                    raise CensusError("the census has stopped")
                worker = self._idle.pop() if self._idle else _Worker()
                self._busy.add(worker)
            if worker.tasks:
                if worker.tasks < _LIFE and worker.process.poll() is None:
                    return worker
                self._drop(worker)
                continue
            try:
                if worker.receive(_START_SECONDS):
                    return worker
            except TimeoutError:
                pass
            except BaseException:
                self._drop(worker)
                raise
            endings.append(self._drop(worker, patience=5))
        raise CensusError(f"a worker does not start with {sys.executable}: {endings[-1]}")

    def _solve(self, task: str, time_limit: float | None) -> Outcome:
        for _ in range(_ATTEMPTS):
            worker, start = self._take(), time.monotonic()
            try:
                answer = worker.ask(task, time_limit)
            except TimeoutError:
                self._drop(worker)
                answer = {"status": TIME_LIMIT, "message": f"stopped after {time_limit:g} s"}
                break
            except BaseException:
                self._drop(worker)
                raise
            if answer is not None:
                with self._lock:
                    self._busy.discard(worker)
                    self._idle.append(worker)
                break
            answer = {"status": CRASHED, "message": self._drop(worker, patience=5)}
        assert answer is not None
        if "refused" in answer:
            raise InputError(answer["refused"])
        return {**answer, "seconds": round(time.monotonic() - start, 4)}

    def run(self, tasks: Sequence[str], time_limit: float | None) -> list[Outcome]:
        """Return the outcomes of the first tasks: at least one, and all unless they are slow."""
        outcomes: list[Outcome] = []
        for task in tasks:
            outcomes.append(self._solve(task, time_limit))
            if sum(outcome["seconds"] for outcome in outcomes) > _BATCH_SECONDS:
                break
        return outcomes

    def close(self) -> None:
        """End all workers. Calls of :meth:`run` that are under way then return or raise at once."""
        with self._lock:
            self._closed = True
            idle, self._idle = self._idle, []
            for worker in self._busy:
                worker.kill()
        for worker in idle:
            worker.close()


@cache
def _pool_of(process: int) -> Pool:
    """Return the pool of a process: a fork must not share the workers of its parent."""
    pool = Pool()
    atexit.register(lambda: pool.close() if os.getpid() == process else None)
    return pool


def run_batch(tasks: Sequence[str], time_limit: float | None) -> list[Outcome]:
    """Do :meth:`Pool.run` with workers that this process keeps between calls, until they fall idle."""
    return _pool_of(os.getpid()).run(tasks, time_limit)
