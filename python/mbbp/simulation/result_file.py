# SPDX-License-Identifier: GPL-3.0-or-later
"""The file that a running simulation saves to, and that the next one goes on from."""

import dataclasses
import errno
import logging
import os
from pathlib import Path

from ..support.table.options import TableOptions
from ..support.text_file import (
    FilePath,
    naming_file,
    read_text,
    require_writable,
    taking_turns,
    write_text,
)
from ..support.warning import printable
from .plotting import IMAGE_SUFFIXES
from .point import FLOWGRAPH, UNFINISHED, Point
from .reading import Row, points_in, read_rows
from .tally import why_stopped
from .writing import SIGNAL_COLUMNS, as_csv, as_json

#: What all the points of a file have in common, and what those of one algorithm have too.
_FILE_SETTINGS = ("code", "channel", *SIGNAL_COLUMNS, "count", "seed")
_CURVE_SETTINGS = ("version", "options", "fingerprint")

_CURE = "so it is left as it is; choose another file, or delete that one"

#: A curve and a level.
_Key = tuple[tuple[object, ...], float]

_log = logging.getLogger(__name__)


def _key(point: Point) -> _Key:
    """A flowgraph's file may have a curve for each channel that it went through."""
    return (point.algorithm, *(getattr(point, name) for name in _FILE_SETTINGS)), point.level


class ResultFile:
    def __init__(self, path: FilePath) -> None:
        self._name = os.fspath(path)
        given = Path(path)
        if given.is_dir():
            raise OSError(f"{self._name!r} is a folder; name a .csv or .json file")
        if given.suffix.lower() in (*IMAGE_SUFFIXES, ".xlsx", ".xls", ".ods"):
            raise ValueError(f"results are not saved as {given.suffix}; name a .csv or .json file")
        self._render = as_json if given.suffix.lower() == ".json" else as_csv
        # A pipe or a device can be neither read back nor replaced, so it is written once.
        self._is_stream = given.exists() and not given.is_file()
        self._path = given
        self._saved: dict[_Key, Point] = {}
        #: What the file may hold: the last two saves, since Ctrl-C can cut one anywhere.
        self._known = ["" if self._is_stream else self._content()]

    def resume(self, wanted: list[Point]) -> list[Point]:
        """The wanted points, with what the file has counted for them. It keeps its others."""
        earlier = self._earlier_points()
        self._require_same_settings(earlier, wanted)
        self._saved = {_key(point): point for point in earlier}
        if earlier:
            known = sum(_key(point) in self._saved for point in wanted)
            _log.info(
                "going on from %s: it has counts for %d of these %d points, and keeps %d others",
                *(printable(self._name), known, len(wanted), len(earlier) - known),
            )
        return [_continued(self._saved.get(_key(point)), point) for point in wanted]

    def take_over(self) -> None:
        """For a flowgraph, which cannot go on from counts, and replaces only a flowgraph's."""
        if any(point.options != FLOWGRAPH for point in self._earlier_points()):
            raise ValueError(f"{self._name} has the simulator's results, {_CURE}")
        require_writable(self._path)

    def checkpoint(self, points: list[Point]) -> None:
        if not self._is_stream:
            self._save(points)

    def finish(self, points: list[Point]) -> None:
        self._save(points)

    def _content(self) -> str:
        try:
            return read_text(self._path)
        except FileNotFoundError:
            return ""

    def _earlier_points(self) -> list[Point]:
        content = self._known[-1]
        if not content.strip():
            return []
        try:
            with naming_file(self._name):
                rows = read_rows(content, TableOptions(), lambda _: None)
                points = points_in(rows)
        except ValueError as error:
            cause = str(error).partition("; ")[0]
            raise ValueError(f"{cause}, {_CURE}") from None
        # Saving would drop a line or a column that someone has added.
        ours = self._render({_key(point): point for point in points}.values()).splitlines()
        theirs = content.strip().splitlines()
        if (ours[0], len(ours)) != (theirs[0], len(theirs)) or not all(map(_is_exact, rows)):
            raise ValueError(f"{self._name} has been edited or joined with another, {_CURE}")
        return points

    def _require_same_settings(self, earlier: list[Point], wanted: list[Point]) -> None:
        by_algorithm = {point.algorithm: point for point in wanted}
        for old in earlier:
            new = by_algorithm.get(old.algorithm, wanted[0])
            curve_settings = _CURVE_SETTINGS if old.algorithm in by_algorithm else ()
            for name in (*_FILE_SETTINGS, *curve_settings):
                was, now = getattr(old, name), getattr(new, name)
                if was != now:
                    other = f"{name} {was}, not {now}"
                    if name == "fingerprint":
                        other = "other matrices or another function"
                    raise ValueError(f"{self._name} was made with {other}, {_CURE}")
            if (old.ebn0_db is None) != (new.ebn0_db is None):
                raise ValueError(f"{self._name} has its levels in another unit, {_CURE}")

    def _save(self, points: list[Point]) -> None:
        merged = self._saved | {_key(point): point for point in points}
        # Curves in a fixed order, so that a file is the same however often its run was cut.
        wanted = dict.fromkeys(_key(point)[0] for point in points)
        others = dict.fromkeys(curve for curve, _ in self._saved if curve not in wanted)
        rank = {curve: place for place, curve in enumerate([*others, *wanted])}
        keys = sorted(merged, key=lambda key: (rank[key[0]], key[1]))
        content = self._render([merged[key] for key in keys if merged[key].frames])

        try:
            is_saved = self._write(content)
        except OSError as error:
            raise OSError(
                f"cannot save {self._name}: {error.strerror}; put that right and run this again, "
                "to go on from whatever was saved before"
            ) from error
        if not is_saved:
            raise OSError(f"another program has changed {self._name}, {_CURE}")

    def _write(self, content: str) -> bool:
        """False if that would lose what another program has written."""
        if self._is_stream:
            write_text(self._path, content)
            return True
        with taking_turns(self._path):
            present = self._content()
            if present == content:
                return True
            if present and present not in self._known:
                return False
            self._known = [present, content]
            if self._path.exists() and not os.access(self._path, os.W_OK):
                raise PermissionError(errno.EACCES, "it is read-only")
            write_text(self._path, content)
        return True


def _is_exact(row: Row) -> bool:
    """A spreadsheet saves a long count as 1.23E+11."""
    _, cells = row
    counts = (field.name for field in dataclasses.fields(Point) if field.type is int)
    return all(cells.get(name, "").isdecimal() for name in counts)


def _continued(old: Point | None, new: Point) -> Point:
    if old is None:
        return new
    point = dataclasses.replace(
        old,
        error_limit=new.error_limit,
        frame_limit=new.frame_limit,
        time_limit=new.time_limit,
    )
    stopped = why_stopped(point)
    if UNFINISHED not in (stopped, old.stopped):
        return old  # with the limits that really ended it
    return dataclasses.replace(point, stopped=stopped)
