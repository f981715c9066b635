# SPDX-License-Identifier: GPL-3.0-or-later
"""Takes the values out of a table row by row, so that no lost one shifts the others unnoticed.

A text of nothing but numbers need not have a word to a row. Its values flow from row to row, as
they did in the first release, and a doubt draws a notice.
"""

import itertools
import re
from collections.abc import Callable, Iterator

from ...support.table.cells import is_word, number, with_point
from ...support.table.lines import Line, numbered_lines, without_first_lines
from ...support.table.options import SPACES, TableOptions
from ...support.table.table import without_padding
from ...support.table.values import Values

EMPTY_CELL = "a cell is empty; write 0.0 there for an erasure"
NO_NUMBER = "is not a number; write the value in its place, which for an erasure is 0.0"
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
    title, first = values.last_title, [line for line, _ in values.table.sample]
    if not first and any(map(is_word, title.items())):
        raise title.error(f"{title.items()[0][:20]!r} is not a number, and no row follows it")
    if first and first[0].text.strip(' "') == "0" and options.skip_rows is None:
        title = first[0] if _names_column(first, lines, length, notify) else title
    pieces = without_first_lines(pieces, title.number)
    is_column = values.table.delimiter == SPACES and len(values.table.columns) == 1 and not options
    is_table = first and not is_column and not re.search(r"[\[\]]", first[0].text)
    return _Rows(values, length, notify).read(pieces) if is_table else pieces


def _first_lines(pieces: Iterator[str], length: int) -> Iterator[Line]:
    """They stop early at numbers that flow with no end of line, which start no table."""
    rest, count = "", 1
    for piece in pieces:
        whole, end, rest = (rest + piece).rpartition("\n")
        yield from numbered_lines(whole, count)
        count += whole.count("\n") + len(end)
        items = (
            rest.split() if count == 1 and re.fullmatch(r"-?\d+\.\d*[1-9][-+.\de ]+", rest) else []
        )
        if len(items) >= length or len(rest) > (
            max(1 << 14, 256 * length) if count == 1 else _LONGEST_LINE
        ):
            yield Line(count, "[")  # as if they were a list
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
    is_header = 0 < count < _MOST_LINES and count % length == 0
    if is_header or (count + 1) % length or count == _MOST_LINES:
        reading = "passed over as a header" if is_header else "read as an erasure"
        other = first[0].number - is_header
        notify(f"line {first[0].number} is {reading}; if it is none, give --skip-rows {other}")
    return is_header


class _Rows:
    def __init__(self, values: Values, length: int, notify: Callable[[str], None]) -> None:
        self._table = table = values.table
        self._length = length
        self._notify = notify
        self._first, cells = table.sample[0]
        gaps = {j for j, column in enumerate(table.columns) if not any(column)} - {*values.places}
        #: The cells beside the values that must stay of their kind, a number or none.
        self._beside = [] if table.chosen else [*gaps, *values.index]
        self._kinds = [number(table.columns[j][0]) is None for j in self._beside]
        is_strict = (
            table.names or table.chosen or values.index or (gaps and table.delimiter in ",;")
        )
        #: None where the values flow.
        self._places = values.places if is_strict else None
        self._width = len(values.places if is_strict else cells)
        self._count = count = len(values.places) if is_strict else sum(map(bool, cells))
        #: The last row may be short, since a capture ends where it ends. This waits for another.
        self._doubt: ValueError | str | None = None
        self._is_ragged = False

        if table.chosen or (count and count % length == 0):
            return
        if not is_strict:
            if any(map(self._suits, range(count + 1, len(cells) + 1))):
                notify(f"line {self._first.number}: a cell is empty, so a value may be lost")
            elif abs(count - length) <= 2 < length / 3 and len(table.sample) > 1:
                notify(f"a row has {count} values, but a word has {length}{_FLOWS}")
        elif not count or not self._suits(count) or (gaps and count > 1):
            problem = EMPTY_CELL if gaps else f"a row has {count} values, but a word has {length}"
            raise self._first.error(f"{problem}; --columns chooses the values")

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
                if self._places:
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
            texts[line.number - first] = self._with_points(self._values(line, cells))
        return "".join(f"{text}\n" for text in texts)

    def _with_points(self, values: list[str]) -> str:
        text, mark = " ".join(values), self._table.mark
        if text.isascii() and not re.search("[,']" if mark != "," else r"[.']|,(\d*,|\D|$)", text):
            return text.replace(",", ".")  # as below, but five times as quickly
        # Among values that flow, other commas are separators.
        is_one = (self._places or (number(cell) is not None and cell[-1] != ",") for cell in values)
        return " ".join(
            with_point(c, mark) if one else c for c, one in zip(values, is_one, strict=True)
        )

    def _suits(self, width: int) -> bool:
        """Whether a row is whole words, or a word is whole rows."""
        return width % self._length == 0 or self._length % width == 0

    def _values(self, line: Line, cells: list[str]) -> list[str]:
        if isinstance(self._doubt, ValueError):
            raise self._doubt
        if self._doubt:
            self._notify(self._doubt + _FLOWS)
            self._doubt, self._is_ragged = None, True
        if self._places:
            width = len(self._table.columns)
            cells += [""] * (width - len(cells))
            is_wider = not self._table.chosen and any(number(c) is not None for c in cells[width:])
            if is_wider or [number(cells[j]) is None for j in self._beside] != self._kinds:
                raise line.error(
                    f"this is not laid out like the first row, on line {self._first.number}; mend "
                    f"or delete one of them, or choose the values with --columns"
                )
            cells = [cells[place] for place in self._places]
            if " " in "".join(cells):
                raise line.error(f"{next(c for c in cells if ' ' in c)[:20]!r} {NO_NUMBER}")

        values = list(filter(None, cells))
        found, count = len(values), self._count
        has_a_gap = found < len(without_padding(cells))
        # If two rows have the same cells and one fills fewer, a value is surely lost.
        is_lost = found != count and len(cells) == self._width and not self._is_ragged
        is_lost = is_lost and (bool(self._places) or self._suits(max(found, count)))
        if (has_a_gap and (is_lost or self._table.delimiter in ",;")) or (
            is_lost and found > count
        ):
            raise (self._first if found > count else line).error(EMPTY_CELL)
        if is_lost:
            self._doubt = line.error(EMPTY_CELL)
        elif self._suits(count) and found % min(count, self._length) and not self._is_ragged:
            self._doubt = f"line {line.number}: this row has {found} values, and the first {count}"
        return values
