# SPDX-License-Identifier: GPL-3.0-or-later
"""MacKay's alist files of parity-check matrices.

A file holds the numbers of columns and rows, the greatest weights of a column and a row,
each column's weight, each row's weight, then each column's rows and each row's columns,
counted from 1. Zeros may pad those lists. Some writers leave out the rows' lists, or those and all
the weights.
"""

import itertools
import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from ...support.arguments import Bits, code_matrix
from ...support.table.lines import Line, numbered_lines, plain, split_titles, without_fences
from ...support.text_file import FilePath, naming_file, read_text, write_text
from .request import Request, without_comments

_NONE = Line(1, "")


def read_alist(path: FilePath) -> Bits:
    """The parity-check matrix in an alist file, with all of its rows."""
    text = without_fences(plain(read_text(path)))
    with naming_file(path):
        return parse_alist(text, Request())


def parse_alist(text: str, request: Request) -> Bits:
    text = without_comments(text, re.compile(r"(?:#|%|//).*"))
    reader = _Reader(split_titles(numbered_lines(text))[1])
    least_rows, least_columns = request.least_shape
    n = reader.number("the number of columns", least_columns, request.most_columns)
    m = reader.number("the number of rows", least_rows, request.most_rows)
    column_most = reader.number("the greatest weight of a column", 0, m)
    row_most = reader.number("the greatest weight of a row", 0, n)
    rest = (line for line in numbered_lines(text) if line.number > reader.line.number)
    lines = {line: line.items() for line in itertools.islice(rest, n + m + 3)}
    lengths = {line: len(items) - items.count("0") for line, items in lines.items()}
    weights, row_weights = list(lengths.values()), []
    if len(lines) != n or list(map(len, lines.values()))[:2] == [n, m]:  # not the columns alone
        weights = [reader.number(f"the weight of column {j + 1}", 0, column_most) for j in range(n)]
        row_weights = [reader.number(f"the weight of row {i + 1}", 0, row_most) for i in range(m)]
        if sum(weights) != sum(row_weights):
            raise reader.line.error(
                f"the weights of the rows add up to {sum(row_weights)}, but those of the columns "
                f"to {sum(weights)}"
            )
    # If each list has a line, one of the wrong length is blamed there, not where it ends up.
    lists = [line for line in lines if lengths[line] and line.number > reader.line.number]
    stated = list(filter(None, weights + row_weights))
    for line, weight in zip(lists, stated, strict=True) if len(lists) == len(stated) else ():
        if lengths[line] != weight:
            raise line.error(f"this list has {lengths[line]} places, but its weight is {weight}")

    matrix = np.zeros((m, n), dtype=np.uint8)
    for j, weight in enumerate(weights):
        matrix[reader.places(f"column {j + 1}", "row", weight, m), j] = 1
    found = matrix.sum(axis=1).tolist()
    has_maxima = (max(weights), max(found)) == (column_most, row_most)
    if found != row_weights and (row_weights or not has_maxima):
        raise reader.line.error("the lists of the columns give other weights than those stated")
    for i, weight in enumerate(found if reader.has_more() else []):
        for j in reader.places(f"row {i + 1}", "column", weight, n):
            if not matrix[i, j]:
                raise reader.line.error(f"row {i + 1} lists column {j + 1}, which does not list it")
    if reader.has_more():
        raise reader.next.error(f"the matrix is complete, but {reader.next.text!r:.20} follows it")
    return matrix


def write_alist(path: FilePath, matrix: ArrayLike) -> None:
    """Writes a parity-check matrix as an alist file, padded with zeros as most readers need."""
    checks = code_matrix("a parity-check matrix", matrix)
    m, n = checks.shape
    if m == 0:
        raise ValueError("a parity-check matrix needs a row, or it cannot be read again")
    halves = [
        [[int(i) + 1 for i in np.flatnonzero(line)] for line in half] for half in (checks.T, checks)
    ]
    weights = [[len(places) for places in half] for half in halves]
    widths = [max(half) for half in weights]
    lines = [[n, m], widths, *weights]
    for half, width in zip(halves, widths, strict=True):
        lines += [places + [0] * (width - len(places)) for places in half]
    write_text(path, "".join(" ".join(map(str, line)) + "\n" for line in lines))


class _Reader:
    """The numbers of a file in turn, since some writers break lines anywhere."""

    def __init__(self, lines: Iterator[Line]) -> None:
        self._items = (
            Line(line.number, item[0])
            for line in lines
            for item in re.finditer(r'[^\s,;"]+', line.text)
        )
        #: The last item that was read, and the one after it.
        self.line, self.next = _NONE, next(self._items, _NONE)

    def number(self, what: str, least: int, most: int) -> int:
        if not self.next.text:
            raise self.line.error(f"the file ends without {what}; was it cut short?")
        self.line, self.next = self.next, next(self._items, _NONE)
        if not re.fullmatch("[0-9]{1,40}", item := self.line.text):
            raise self.line.error(f"expected {what}, but found {item[:20]!r}; is this an alist?")
        if not least <= int(item) <= most:
            raise self.line.error(f"{what} must be from {least} to {most}, not {item}")
        return int(item)

    def places(self, owner: str, kind: str, weight: int, most: int) -> list[int]:
        """One list, counted from 0."""
        self.has_more()
        places = [self.number(f"a {kind} of {owner}", 1, most) - 1 for _ in range(weight)]
        if len(set(places)) < weight:
            raise self.line.error(f"{owner} lists a {kind} twice")
        return places

    def has_more(self) -> bool:
        """It passes over the padding."""
        while self.next.text and not self.next.text.strip("0"):
            self.line, self.next = self.next, next(self._items, _NONE)
        return bool(self.next.text)
