# SPDX-License-Identifier: GPL-3.0-or-later
"""Tasks, and the threads that run them on this machine."""

import os
import time
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Protocol

from .. import _simulation
from .channels import core_channel
from .contenders import Contender
from .point import Point


@dataclass(frozen=True)
class Outcome:
    #: By the names of `Point`'s attributes.
    counts: dict[str, int]
    seconds: float


@dataclass(frozen=True)
class Task:
    """A range of a point's frames."""

    point: Point
    constellation: Sequence[complex]
    noise: float
    seed: int
    first: int
    frames: int
    #: It ends early with this many frame errors.
    error_limit: int

    def run(self, experiment: _simulation.Experiment) -> Outcome:
        channel = core_channel(self.point, self.constellation, self.noise)
        start = time.perf_counter()
        counts = experiment.count(channel, self.seed, self.first, self.frames, self.error_limit)
        return Outcome(counts, time.perf_counter() - start)


class Workers(Protocol):
    def size(self) -> int:
        """How many tasks can run at once just now."""

    def task_seconds(self) -> float:
        """How long a task should take."""

    def submit(self, label: str, task: Task) -> Future[Outcome]:
        """Starts a task for the contender of that label."""

    def discard(self, future: Future[Outcome]) -> None:
        """Its outcome is no longer wanted."""

    def outcome(self, future: Future[Outcome]) -> Outcome | None:
        """A finished task's result, or its failure as a user should see it.

        None if it was lost with the workers that had it.
        """

    def close(self) -> None: ...


class Threads:
    """Not processes: counting releases the GIL, and a kill leaves no thread behind.

    A user's function then need not pickle, and runs in parallel as far as NumPy releases the GIL.
    """

    def __init__(self, contenders: list[Contender], size: int | None) -> None:
        self._size = size or _usable_cores()
        self._experiments = {each.label: each.experiment() for each in contenders}
        self._executor = ThreadPoolExecutor(self._size)

    def size(self) -> int:
        return self._size

    def task_seconds(self) -> float:
        # Each task takes the GIL for some 0.2 ms, which many threads must share.
        return max(0.1, self._size / 500)

    def submit(self, label: str, task: Task) -> Future[Outcome]:
        return self._executor.submit(task.run, self._experiments[label])

    def discard(self, future: Future[Outcome]) -> None:
        future.cancel()

    def outcome(self, future: Future[Outcome]) -> Outcome:
        return future.result()

    def close(self) -> None:
        self._executor.shutdown(cancel_futures=True)


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
