# SPDX-License-Identifier: GPL-3.0-or-later
"""Cuts a point into tasks, and adds up their counts.

Counts are added in the order of the frames, and a point ends with the very frame that reaches
its limit. So they depend neither on the tasks' sizes nor on which of them finishes first.
"""

import dataclasses
import hashlib
import math
from collections import deque
from collections.abc import Sequence
from concurrent.futures import Future

from .channels import noise_deviation
from .point import UNFINISHED, Point
from .workers import Outcome, Task, Workers

#: The largest count that the core holds.
MAX_COUNT = 2**64 - 1

_FIRST_FRAMES = 8

#: A task has enough frames to fill a decoder's vectors, unless they take longer than this.
_FULL_FRAMES = 32
_LONGEST_SECONDS = 3

#: No task is cut shorter than this for the sake of the other workers.
_SHORTEST_SECONDS = 0.003

#: The frames under way are at most this many times those counted, on which estimates rest.
_GROWTH = 4

#: A task that runs past the point's end is wasted unless it is the first under way. So further
#: tasks cover only this share of the frames that seem to be needed.
_SAFE_SHARE = 0.8

#: Frames that are lost this often in a row, with four workers each time, are what kills those.
_MOST_LOSSES = 12


def why_stopped(point: Point) -> str:
    limits = {
        "errors": (point.frame_errors, point.error_limit),
        "frames": (point.frames, point.frame_limit),
        "time": (point.seconds, point.time_limit),
    }
    reached = (name for name, (count, limit) in limits.items() if limit and count >= limit)
    return next(reached, UNFINISHED)


class Tally:
    def __init__(
        self, point: Point, rate: float, constellation: Sequence[complex] = (-1, 1)
    ) -> None:
        self.point = point
        self._constellation = constellation
        self._losses = 0
        self._noise = (
            noise_deviation(point.level, rate) if point.probability is None else point.probability
        )
        # Each level has noise of its own, so that a curve's points are independent.
        key = hashlib.blake2b(f"{point.seed} {point.level!r}".encode(), digest_size=8)
        self._seed = int.from_bytes(key.digest(), "little")
        self._under_way: deque[tuple[Task, Future[Outcome]]] = deque()

    def start_task(self, workers: Workers) -> Future[Outcome] | None:
        """None if no further task is worth starting now."""
        ahead = sum(task.frames for task, _ in self._under_way)
        first = self.point.frames + ahead
        left = (self.point.frame_limit or MAX_COUNT) - first
        frames = min(self._task_frames(ahead, left, workers), left)
        if frames <= 0:
            return None
        task = Task(
            self.point,
            self._constellation,
            self._noise,
            self._seed,
            first,
            frames,
            self._errors_left(),
        )
        future = workers.submit(self.point.algorithm, task)
        self._under_way.append((task, future))
        return future

    def collect(self, workers: Workers) -> None:
        while self._under_way and self._under_way[0][1].done():
            task, future = self._under_way.popleft()
            outcome = workers.outcome(future)
            self._count_loss(outcome is None)
            left = self._errors_left()
            # Started before earlier errors were known, it ran too far. The next will stop right.
            if outcome and task.error_limit > left and outcome.counts["frame_errors"] >= left:
                outcome = None
            if outcome:
                self.point = _with_outcome(self.point, outcome)
            if not outcome or self.point.stopped != UNFINISHED:
                while self._under_way:
                    workers.discard(self._under_way.pop()[1])

    def _count_loss(self, is_lost: bool) -> None:
        self._losses = self._losses + 1 if is_lost else 0
        if self._losses == _MOST_LOSSES:
            raise OSError(
                f"workers keep dying on the same frames of {self.point.algorithm} at "
                f"{self.point.level:g}; their logs may say why, such as a lack of memory"
            )

    def _errors_left(self) -> int:
        limit = self.point.error_limit
        return limit - self.point.frame_errors if limit else MAX_COUNT

    def _task_frames(self, ahead: int, left: int, workers: Workers) -> int:
        point = self.point
        if not (point.frames and point.seconds):
            return 0 if ahead else _FIRST_FRAMES
        needed: float = _GROWTH * point.frames
        if point.frame_errors:
            needed = min(needed, self._errors_left() / point.fer)
        if point.time_limit:
            needed = min(needed, (point.time_limit - point.seconds) * point.frames_per_second)
        speed = point.frames_per_second
        # A point's first and last frames are shared out too, or one worker would have them all.
        share = min(_SAFE_SHARE * needed, left) / (max(workers.size(), 1) + 1)
        share = min(needed, max(share, _SHORTEST_SECONDS * speed))
        least = min(_FULL_FRAMES, _LONGEST_SECONDS * speed)
        frames = math.ceil(max(least, min(share, workers.task_seconds() * speed)))
        return 0 if ahead and ahead + frames > _SAFE_SHARE * needed else frames


def _with_outcome(point: Point, outcome: Outcome) -> Point:
    totals = {name: getattr(point, name) + count for name, count in outcome.counts.items()}
    totals["max_iterations"] = max(point.max_iterations, outcome.counts["max_iterations"])
    seconds = round(point.seconds + outcome.seconds, 6)
    point = dataclasses.replace(point, seconds=seconds, **totals)
    return dataclasses.replace(point, stopped=why_stopped(point))
