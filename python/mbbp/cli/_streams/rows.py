# SPDX-License-Identifier: GPL-3.0-or-later
"""Takes the values out of a table row by row, so that no lost one shifts the others unnoticed.

A text of nothing but numbers need not have a word to a row. Its values flow from row to row, as
they did in the first release, and a doubt draws a notice.
"""

import itertools
import re
from collections.abc import Callable, Iterator

from ...support.table.cells import has_several, is_word, number, with_point
from ...support.table.lines import Line, numbered_lines, without_first_lines
from ...support.table.options import SPACES, TableOptions
from ...support.table.table import without_padding
from ...support.table.values import Values

EMPTY_CELL = "a cell is empty; write 0.0 there for an erasure"
_FLOWS = "; the values are read on from row to row"

#: These bound what is held back: a line's characters, and the lines below a lone 0.
_LONGEST_LINE, _MOST_LINES = 1 << 21, 1 << 18


def values_alone(
    options: TableOptions, length: int, notify: Callable[[str], None], pieces: Iterator[str]
) -> Iterator[str]:
    """The same lines, with nothing but the values. `length` is that of a word."""
    ahead, pieces = itertools.tee(without_first_lines(pieces, options.skip_rows or 0))
    lines = _first_lines(ahead, length)
    values = Values(lines, options, length, notify)
    table, skipped = values.table, values.last_title.number
    if not table.sample and any(map(is_word, values.last_title.items())) and not next(lines, None):
        raise values.last_title.error(f"{values.last_title.items()[0][:20]!r} is not a number")
    first = [line for line, _ in table.sample]
    if first and first[0].text.strip(' "') == "0" and options.skip_rows is None:
        skipped = first[0].number if _names_column(first, lines, length, notify) else skipped
    pieces = without_first_lines(pieces, skipped)
    is_list = not first or re.search(r"[\[\]]", first[0].text)
    if is_list or (table.delimiter == SPACES and len(table.columns) == 1 and not options):
        return pieces
    return _Rows(values, length, notify).read(pieces)


def _first_lines(pieces: Iterator[str], length: int) -> Iterator[Line]:
    """They stop early at numbers that flow with no end of line, which start no table."""
    rest, count = "", 1
    for piece in pieces:
        whole, end, rest = (rest + piece).rpartition("\n")
        yield from numbered_lines(whole, count)
        count += whole.count("\n") + len(end)
        if len(rest) > (max(1 << 14, 256 * length) if count == 1 else _LONGEST_LINE):
            return
        if count == 1 and not re.search(r'[,;|\t"]', rest):
            found = list(map(number, rest.split()))
            if len(found) >= length and None not in found and (found[0] or 0) % 1:
                return
    yield from numbered_lines(rest, count)


def _names_column(
    first: list[Line], lines: Iterator[Line], length: int, notify: Callable[[str], None]
) -> bool:
    """pandas writes a lone 0 above a column of floats, but an erasure may be written so too."""
    count = 0
    for line in itertools.islice(itertools.chain(first[1:], lines), _MOST_LINES):
        if number(line.text.strip(' "')) is None or not re.search("[.,a-zA-Z]", line.text):
            return False
        count += 1
    place, is_counted = first[0].number, count < _MOST_LINES
    if is_counted and count and count % length == 0:
        notify(f"line {place} is passed over as a header; --skip-rows {place - 1} keeps this 0")
        return True
    if not is_counted or (count + 1) % length:
        notify(
            f"line {place} is read as an erasure; if this 0 is a header, give --skip-rows {place}"
        )
    return False


class _Rows:
    def __init__(self, values: Values, length: int, notify: Callable[[str], None]) -> None:
        self._table = table = values.table
        self._places, self._index = values.places, values.index
        self._length = length
        self._notify = notify
        self._first, self._cells = table.sample[0]
        self._count = sum(map(bool, self._cells))
        #: The last row may be short, since a capture ends where it ends. This waits for another.
        self._doubt: ValueError | str | None = None
        self._is_regular = True
        has_gaps = table.delimiter in ",;" and len(self._places) < len(table.columns)
        self._flows = not (table.names or table.chosen or has_gaps) and self._index is None
        if not self._flows and not table.chosen:
            self._require_whole_words()
        elif self._flows and self._count % length:
            if any(map(self._suits, range(self._count + 1, len(self._cells) + 1))):
                notify(f"line {self._first.number}: a cell is empty, so a value may be lost")
            elif abs(self._count - length) <= 2 < length / 3 and len(table.sample) > 1:
                notify(f"a row has {self._count} values, but a word has {length}{_FLOWS}")

    def read(self, pieces: Iterator[str]) -> Iterator[str]:
        rest = held = ""
        count, is_first = 1, True
        for piece in pieces:
            *lines, rest = (rest + piece).split("\n")
            held += self._text(lines, count)
            count += len(lines)
            # The first values tell bits from soft ones, so an unfinished line must be heard too.
            is_open = is_first and not held.strip("01 \n") and re.search("[-.2-9]", rest)
            if not is_open or len(held) + len(rest) > _LONGEST_LINE:
                yield held
                held, is_first = "", is_first and not held.strip()
            if len(rest) > _LONGEST_LINE:
                if not self._flows:
                    raise Line(count, "").error("this line is far longer than the first row")
                yield from itertools.chain([rest], pieces)
                return
        yield held + self._text([rest], count)

    def _text(self, lines: list[str], first: int) -> str:
        """The same lines, with spaces between their values and with decimal points."""
        table, texts = self._table, [""] * len(lines)
        for line, cells in table.rows(itertools.starmap(Line, enumerate(lines, first))):
            is_header = table.names and cells[: len(table.names)] == table.names  # of a joined file
            if is_header or not any(cells):
                continue
            if isinstance(self._doubt, ValueError):
                raise self._doubt
            if self._doubt:
                self._notify(self._doubt + _FLOWS)
                self._doubt, self._is_regular = None, False
            values = self._flowing(line, cells) if self._flows else self._chosen(line, cells)
            text = " ".join(values)
            if table.mark == "," and text.isascii() and not re.search(r"[.']|,\d*,", text):
                text = text.replace(",", ".")  # as below, but five times as quickly
            elif table.mark == "," or re.search("[,']", text) or not text.isascii():
                text = " ".join(c if has_several(c) else with_point(c, table.mark) for c in values)
            texts[line.number - first] = text
        return "".join(f"{text}\n" for text in texts)

    def _suits(self, width: int) -> bool:
        """Whether a row is whole words, or a word is whole rows."""
        return width % self._length == 0 or self._length % width == 0

    def _require_whole_words(self) -> None:
        """Otherwise a column that is left out may be a lost one."""
        count, columns = len(self._places), self._table.columns
        gaps = [j for j, column in enumerate(columns) if not any(column) and j not in self._places]
        is_indent = count == 1 and all(j < self._places[0] for j in gaps)
        if count and (
            count % self._length == 0 or (self._suits(count) and (is_indent or not gaps))
        ):
            return
        if gaps:
            raise self._first.error(f"{EMPTY_CELL}, or choose the values with --columns")
        beside = "under its header" if self._index is None else "after its index"
        raise self._first.error(
            f"a row has {count} values {beside}, but a word has {self._length}; choose the values "
            f"with --columns"
        )

    def _chosen(self, line: Line, cells: list[str]) -> list[str]:
        """In a table with a header, an index or empty columns, every row is like the first."""
        table = self._table
        cells += [""] * (len(table.columns) - len(cells))
        for place in [] if table.chosen else range(len(cells)):
            is_unused = place >= len(table.columns) or not any(table.columns[place])
            if is_unused and place not in self._places and number(cells[place]) is not None:
                raise line.error(
                    f"column {place + 1} holds a number, but is empty in the first row, on line "
                    f"{self._first.number}; fill that cell, or choose the values with --columns"
                )
        index = self._index
        if index is not None and is_word(cells[index]) and not is_word(self._cells[index]):
            raise line.error(f"{cells[index][:20]!r} is not a number; delete that row")
        values = without_padding([cells[place] for place in self._places])
        if "" in values or not values:
            raise line.error(EMPTY_CELL)
        if len(values) < len(self._places):
            self._doubt = line.error(EMPTY_CELL)
        if re.search(r"\s|,\S*,", "\0".join(values)) and (
            lists := list(filter(has_several, values))
        ):
            raise line.error(f"{lists[0][:20]!r} is not a number; mend it")
        return values

    def _flowing(self, line: Line, cells: list[str]) -> list[str]:
        values = list(filter(None, cells))
        found, count, length = len(values), self._count, self._length
        has_a_gap = "" in without_padding(cells)
        if has_a_gap and self._table.delimiter in ",;":
            raise line.error(EMPTY_CELL)
        if not self._is_regular:
            return values
        if found != count and len(cells) == len(self._cells) and self._suits(max(found, count)):
            # Both rows have the same cells, and one has left some empty.
            self._doubt = (line if found < count else self._first).error(EMPTY_CELL)
            if has_a_gap or found > count:
                raise self._doubt
        elif self._suits(count) and found % min(count, length):
            self._doubt = f"line {line.number}: this row has {found} values, and the first {count}"
        return values
