# SPDX-License-Identifier: GPL-3.0-or-later
"""A matrix written out in text, as a table or in brackets."""

import itertools
import re
from collections.abc import Iterator

import numpy as np

from ...support.arguments import Bits
from ...support.table.cells import bit
from ...support.table.lines import Line, split_titles
from ...support.table.options import SPACES, TableOptions
from ...support.table.table import Row, Table, without_padding
from ...support.table.values import Values
from .brackets import bracketed_rows
from .request import Request

#: Of a row, for each bit that it may have. A longer one is refused before it is split.
_MOST_LETTERS = 100


def read_dense(lines: Iterator[Line], request: Request, first: int = 1) -> Bits:
    """`first` is the number of the line that the text starts on."""
    titles, lines = split_titles(lines, request.options.delimiter)
    head = list(itertools.islice(lines, 2))
    if not head and request.options.skip_rows is None:
        raise (titles or [Line(first, "")])[-1].error("the file ends without a matrix of 0 and 1")
    stated = head.pop(0) if len(head) > 1 and is_size(head[0]) and not request.options else None
    lines = itertools.chain(head, lines)
    if head and re.search(r"[\[{(]", head[0].text) and request.options.columns is None:
        spaced = Table([], [], TableOptions())
        matrix = _matrix(spaced.rows(_bounded(bracketed_rows(lines), request)), request)
    else:
        lines = itertools.chain(titles, _without_notes(lines, request))
        matrix = _matrix(_table_rows(lines, request), request)
    height, width = matrix.shape
    sizes = (sorted(matrix.shape), [width - height, width])
    if stated and sorted(map(int, stated.items())) not in sizes:
        raise stated.error(
            f"this gives the size as {' and '.join(stated.items())}, but the matrix below it is "
            f"{height} x {width}; was the file cut short?"
        )
    return matrix


def is_size(line: Line) -> bool:
    """Whether it holds two whole numbers that are no bits, as above some matrices."""
    items = line.items()
    are_numbers = len(items) == 2 and all(item.isdecimal() and len(item) < 10 for item in items)
    return are_numbers and bool("".join(items).strip("01")) and "[" not in line.text


def _bounded(lines: Iterator[Line], request: Request) -> Iterator[Line]:
    for line in lines:
        if len(line.text) > _MOST_LETTERS * request.most_columns:
            raise line.error(f"a row may have at most {request.most_columns} bits")
        yield Line(line.number, line.text.rstrip(" ").removesuffix("\\\\"))  # LaTeX's end of a row


def _without_notes(lines: Iterator[Line], request: Request) -> Iterator[Line]:
    """Rules may stand between the rows, and notes below them."""
    note = None
    for line in lines:
        are_bits = (bit(item) is not None for item in line.items())
        if not line.is_title(request.options.delimiter) or any(are_bits):
            if note is not None:
                raise note.error(f"{note.text.strip()!r:.22} stands between the rows of the matrix")
            yield line
        elif any(map(str.isalpha, line.text)) and not line.text.lstrip().startswith("\\hline"):
            note = note or line


def _table_rows(lines: Iterator[Line], request: Request) -> Iterator[Row]:
    """The cells of each row, without an index and without remarks."""
    ahead, lines = itertools.tee(_bounded(lines, request))
    values = Values(ahead, request.options, None, request.doubts.append)
    del ahead  # or it would keep every line
    table, places = values.table, values.places
    lines = (line for line in lines if line.number > values.last_title.number)
    if table.delimiter == SPACES and not request.options:
        # MATLAB's semicolons end rows, where a spreadsheet's end cells.
        parts = ((line, part) for line in lines for part in line.text.split(";") if part.strip())
        lines = (Line(line.number, part) for line, part in parts)
    skipped = set(range(len(table.columns))) - set(places)
    # An empty column may be a lost one, unless it is the last, or an indent that the titles share.
    is_indented = table.delimiter == "\t" or values.last_title.text.startswith(table.delimiter)
    inner = range(min(places, default=0) * is_indented, max(places, default=0))
    skipped -= {place for place in inner if not any(table.columns[place])}

    for line, cells in table.rows(lines):
        if table.chosen:
            row = [cells[place] if place < len(cells) else "" for place in places]
        else:
            row = without_padding([cell for j, cell in enumerate(cells) if j not in skipped])
        if "" in row or (table.names and table.delimiter != SPACES and len(row) < len(places)):
            raise line.error("a cell is empty; write 0 there, or choose others with --columns")
        yield line, row


def _matrix(rows: Iterator[Row], request: Request) -> Bits:
    bits = bytearray()
    groups: list[int] = []
    count = width = 0
    line = Line(1, "")
    for count, (line, cells) in enumerate(rows, 1):
        row, lengths = _row(line, cells)
        if count == 1:
            first, groups, width = line, lengths, len(row)
        elif len(row) != width:
            raise line.error(
                f"this row has {len(row)} bits, but the first, on line {first.number}, has {width}"
                + "; was the file cut short?" * (len(row) < width)
            )
        elif lengths != groups:
            raise line.error("the bits of this row are not grouped like those of the first")
        request.require_shape((max(count, 2), max(width, 2)), line)
        bits += row
    if count == 1 and len(groups) > 1 and max(groups) > 1:
        if len(set(groups)) > 1 or len(groups) < 3:
            raise _not_a_bit(max(cells, key=len), line)
        count, width = len(groups), groups[0]  # strings of bits, all on one line
    request.require_shape((count, width), line)
    return np.frombuffer(bits, np.uint8).reshape(count, width) & np.uint8(1)


def _row(line: Line, cells: list[str]) -> tuple[bytes, list[int]]:
    """A byte for each bit, which is its lowest, and how many bits each cell has."""
    digits = "".join(cells)
    if not digits.strip("01"):
        return digits.encode(), list(map(len, cells))
    values = {cell: bit(cell) for cell in dict.fromkeys(cells)}
    if wrong := [cell for cell, value in values.items() if value is None]:
        cell = max(wrong, key=lambda cell: bool(cell.strip("01")))
        # In a long string of bits the slip itself is shown.
        raise _not_a_bit(cell.lstrip("01")[:1] if re.match("[01]{9}.*[^01]", cell) else cell, line)
    return bytes(values[cell] or 0 for cell in cells), [1] * len(cells)


def _not_a_bit(cell: str, line: Line) -> ValueError:
    return line.error(f"{cell[:20]!r} is not a bit; mend it, or choose the bits with --columns")
