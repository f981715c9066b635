# SPDX-License-Identifier: GPL-3.0-or-later
"""Splits lines into cells, by the delimiter and the header that the first of them show."""

import csv
import itertools
import re
from collections.abc import Iterable, Iterator

from .cells import counts, decimal_mark, has_decimal_commas, has_several
from .lines import Line
from .options import SPACES, TableOptions

Row = tuple[Line, list[str]]


class Table:
    def __init__(self, titles: list[Line], first_rows: list[Line], options: TableOptions) -> None:
        text = "\n".join(line.text for line in first_rows)
        # A column of 0,3 and 1,5 and so on is an index and whole values.
        is_indexed = counts([line.text.partition(",")[0].strip() for line in first_rows], 5)
        has_commas = has_decimal_commas(text) and not is_indexed
        self.delimiter = options.delimiter or _delimiter(text, has_commas)
        separators = r"""\s;|&"'""" + ("" if has_commas or options.delimiter else ",")
        self._spaced_cell = re.compile(f"[^{separators}]+")

        self.titles = titles
        self.sample = list(self.rows(first_rows))
        filled = [without_padding(cells) for _, cells in self.sample]
        self.mark = decimal_mark([cell for cells in filled for cell in cells])
        self.names = self._header(max(map(len, filled), default=0))
        #: The sample's cells by column. A column with a name is there even if it is empty.
        self.columns = list(itertools.zip_longest(*filled, fillvalue=""))
        self.columns += [("",)] * (len(self.names) - len(self.columns))
        #: The places of the columns that the user has chosen.
        self.chosen = options.places(self.names, len(self.columns))

    def rows(self, lines: Iterable[Line]) -> Iterator[Row]:
        """Each row's cells, without quotes and spaces, and the line that it starts on."""
        if self.delimiter == SPACES:
            yield from ((line, self._spaced_cell.findall(line.text)) for line in lines)
            return
        taken: list[Line] = []

        def texts() -> Iterator[str]:
            for line in lines:
                taken.append(line)
                # Markdown draws a border with the delimiter.
                yield (line.text.strip(" |") if self.delimiter == "|" else line.text) + "\n"

        try:
            for cells in csv.reader(texts(), delimiter=self.delimiter, skipinitialspace=True):
                yield taken[0], [cell.strip() for cell in cells]
                taken.clear()
        except csv.Error as error:
            raise taken[0].error(f"{error}; is a quote left open?") from None

    def cells(self, line: Line) -> list[str]:
        return without_padding(next(self.rows([line]))[1])

    def _header(self, width: int) -> list[str]:
        """The names of at least that many columns, from the title with the most different ones."""
        headers = []
        for names in map(self.cells, self.titles):
            if len(names) == width - 1 > 1 and len(families(names)) == 1:
                names.insert(0, "")  # R, and pandas's print, leave out the index's name
            is_wide = len(names) == width or (self.delimiter != SPACES and len(names) > width)
            is_filled = 2 * sum(map(bool, names)) >= len(names) > 1
            if is_wide and is_filled and any(map(str.isalnum, "".join(names))):
                headers.append(names)
        return max(reversed(headers), key=lambda names: len(set(names)), default=[])


def _delimiter(text: str, has_decimal_commas: bool) -> str:
    """The most frequent sign that has a single value between any two."""
    lines = [line.strip() for line in re.sub(r'"[^"\n]*"', "x", text).split("\n")]
    inside = "".join(line.rstrip(";") for line in lines)  # MATLAB ends a row with a semicolon
    # A cell of numbers holds no other delimiter, and among bits 0,1 is two of them.
    others = ";\t" + "," * (not re.search(r"[2-9.+-]", text) and ",1" in text)
    is_split = re.compile(rf"[-+.\d]+[{others}]").match
    for sign in sorted(";\t|&" + "," * (not has_decimal_commas), key=inside.count, reverse=True):
        cells = (cell.strip() for line in lines for cell in line.split(sign))
        if sign in inside and not any(has_several(cell) or is_split(cell) for cell in cells):
            return sign
    return SPACES


def without_padding(cells: list[str]) -> list[str]:
    """A spreadsheet fills each row with empty cells, up to the length of the longest."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def families(names: list[str]) -> list[list[int]]:
    """The places of the names that differ only in their numbers, such as llr0 to llr23."""
    places: dict[str, list[int]] = {}
    for place, name in enumerate(names):
        places.setdefault(re.sub(r"\d+", "0", name.lower()), []).append(place)
    return list(places.values())
