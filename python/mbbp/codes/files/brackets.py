# SPDX-License-Identifier: GPL-3.0-or-later
"""The rows of a matrix in brackets, as Python, NumPy, MATLAB, Sage and C write it."""

import bisect
import itertools
import re
from collections.abc import Iterator

from ...support.table.lines import Line

#: What may stand around the brackets of the bits, such as np.array( and dtype=int).
_CALLS = re.compile(r"GF\(2\),|\.astype\([\w.'\"]+\)|dtype=[\w.'\"]+|[A-Za-z_][\w.]{0,40}(?=\()")
_INNERMOST = re.compile(r"[\[{(]([^\[\]{}()]*)[\]})]")
_AROUND = re.compile(r'[\s,]*([\[{(]\s*)*(R[\s,;]*)+([\]})"][\s,;]*)*')
#: MATLAB goes on with a row after three dots. The strings of a list are rows too.
_BARE_ROW = re.compile(r"""((?:\.\.\.[ \t]*\n|[^;\n'"])+)""")


def bracketed_rows(lines: Iterator[Line]) -> Iterator[Line]:
    """Each row has its own brackets. In a lone pair, it ends with a semicolon or with its line."""
    first = next(lines)
    parts = [first.text]
    for before, line in itertools.pairwise(itertools.chain([first], lines)):
        is_note = line.is_title() and not re.search(r"[\]})]", _INNERMOST.sub("", line.text))
        parts.append("\n" * (line.number - before.number) + ("" if is_note else line.text))
        if len(parts) > 1 << 20:
            raise line.error("the matrix has too many rows or columns")
    text = _CALLS.sub("", "".join(parts))
    ends = [end.start() for end in re.finditer("\n", text)]

    def line_at(place: int, text_there: str = "") -> Line:
        return Line(first.number + bisect.bisect_left(ends, place), text_there)

    around = _INNERMOST.sub("R", text)
    if sum(map(around.count, "[{(")) > sum(map(around.count, "]})")):
        raise line_at(len(text)).error("the file ends inside brackets; was it cut short?")
    rows = list(_INNERMOST.finditer(text))
    if not _AROUND.fullmatch(around) or (len(rows) > 1 and any(";" in row[1] for row in rows)):
        raise first.error("this is not one matrix in brackets and nothing else; save it alone")
    if len(rows) == 1 and not re.search(r"[\[{]\s*R", around):
        rows = list(_BARE_ROW.finditer(text, *rows[0].span(1)))
    for row in rows:
        if bits := re.sub(r"\.\.\.[ \t]*\n|\n", " ", row[1]).strip(" \t,"):
            yield line_at(row.start(), bits)
