# SPDX-License-Identifier: GPL-3.0-or-later
"""The table that mbbp simulate prints, and its progress."""

import math
import sys
import time
from typing import Any, TextIO

from ..simulation.point import UNFINISHED, Point

#: Between the lines of progress that go to a log.
_LOG_SECONDS = 30


class Table:
    """Prints each row once it is final. On a terminal, the row being counted shows below them."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._points: list[Point] = []
        self._printed = 0
        self._has_header = False
        self._label_width = 0
        self._logged_at = time.monotonic()
        self._live: list[Any] = []

    def update(self, points: list[Point]) -> None:
        if not self._points:
            self._start(points)
        self._points = points
        while self._printed < len(points) and points[self._printed].stopped != UNFINISHED:
            self._print(points[self._printed])
            self._printed += 1
        if self._printed < len(points):
            self._show_progress(points[self._printed])

    def close(self) -> None:
        """Prints what was counted of the remaining rows."""
        while self._live:
            self._live.pop().close()
        for point in self._points[self._printed :]:
            if point.frames:
                self._print(point)

    def _start(self, points: list[Point]) -> None:
        self._label_width = max(len("algorithm"), *(len(point.algorithm) for point in points))
        if sys.stderr.isatty():
            from tqdm import tqdm

            self._print_header(points[0])
            self._live = [
                tqdm(total=1, leave=False, dynamic_ncols=True, position=place, bar_format=form)
                for place, form in enumerate(
                    ["{desc}", "{desc} {percentage:3.0f}%|{bar}| {elapsed}"]
                )
            ]

    def _show_progress(self, point: Point) -> None:
        place = f"point {self._printed + 1} of {len(self._points)}"
        if self._live:
            row, bar = self._live
            row.set_description_str(self._row(point, stopped="") if point.frames else "")
            bar.n = _share_done(point)
            bar.set_description_str(place)
        elif time.monotonic() - self._logged_at >= _LOG_SECONDS:
            self._logged_at = time.monotonic()
            counts = f"{point.frame_errors} errors in {point.frames} frames"
            print(f"{place}, {point.algorithm} at {point.level:g}: {counts}", file=sys.stderr)

    def _print_header(self, point: Point) -> None:
        if not self._has_header:
            self._has_header = True
            level = "p" if point.ebn0_db is None else "Eb/N0"
            counts = ["frames", "errors", "FER", "95 % interval", "BER", "undet.", "ML"]
            self._write(self._line("algorithm", [level, *counts, "iter.", "max", "fr./s"], "stop"))

    def _print(self, point: Point) -> None:
        self._print_header(point)
        self._write(self._row(point, point.stopped))

    def _write(self, line: str) -> None:
        if self._live:
            self._live[0].write(line, file=self._stream)
        else:
            print(line, file=self._stream)
        self._stream.flush()

    def _row(self, point: Point, stopped: str) -> str:
        if point.frame_errors:
            interval = f"{_rate(point.fer_low, 1)}..{_rate(point.fer_high, 1)}"
            rates = [_rate(point.fer, 2), interval, _rate(point.ber, 2)]
        else:
            rates = [f"<{_rate(point.fer_high, 1)}", "", f"<{_rate(point.ber_high, 1)}"]
        cells = [
            *(f"{point.level:g}", point.frames, point.frame_errors, *rates),
            *(point.undetected_errors, point.ml_errors),
            *(f"{point.mean_iterations:.1f}", point.max_iterations, _speed(point)),
        ]
        return self._line(point.algorithm, cells, stopped)

    def _line(self, label: str, cells: list[Any], stopped: str) -> str:
        widths = (5, 10, 6, 8, 15, 8, 6, 5, 5, 4, 6)
        middle = " ".join(f"{cell:>{width}}" for cell, width in zip(cells, widths, strict=True))
        return f"{label:{self._label_width}} {middle}  {stopped}".rstrip()


def _rate(value: float, decimals: int) -> str:
    mantissa, exponent = f"{value:.{decimals}e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def _speed(point: Point) -> str:
    speed = point.frames_per_second
    for suffix, unit in (("M", 1e6), ("k", 1e3)):
        if speed >= 0.9995 * unit:
            return f"{speed / unit:.3g}{suffix}"
    return f"{speed:.3g}"


def _share_done(point: Point) -> float:
    shares = [
        point.frame_errors / (point.error_limit or math.inf),
        point.frames / (point.frame_limit or math.inf),
        point.seconds / (point.time_limit or math.inf),
    ]
    return min(1, max(shares))
