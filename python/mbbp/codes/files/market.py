# SPDX-License-Identifier: GPL-3.0-or-later
"""Matrix Market files, which SciPy reads."""

import io
import re
from collections.abc import Iterator

from ...support.arguments import Bits
from ...support.table.cells import number
from ...support.table.lines import Line, numbered_lines
from .request import Request, refusing_damage, without_comments

BANNER = re.compile(r"""^[ \t"]*%+ ?MatrixMarket\b(.*)""", re.IGNORECASE | re.MULTILINE)


def read_market(text: str, banner: re.Match[str], request: Request) -> Bits:
    kind = Line(text.count("\n", 0, banner.start()) + 1, banner[1][:200].lower())
    lines = numbered_lines(without_comments(text[banner.end() :]), kind.number)
    return read_entries(kind, lines, request)


def read_entries(kind: Line, lines: Iterator[Line], request: Request) -> Bits:
    """`kind` holds the words of the banner. The lines start with that of the sizes."""
    from scipy.io import mminfo, mmread

    # As reals, SciPy cuts no 0.5 down to 0.
    banner = re.sub(r"(unsigned-)?integer|double", "real", " ".join(kind.items()))
    tidy = bytearray(f"%%MatrixMarket {banner}\n".encode())
    line = kind
    first_with: dict[int, Line] = {}  # the first entry that has so many numbers
    for index, line in enumerate(lines):
        # Some versions of SciPy crash on a NUL. Others read 0x1 as 0, and drop a number too many.
        if not (items := line.items()) or None in map(number, items):
            raise line.error(f"this Matrix Market file is damaged, with {line.text!r:.40}")
        if index:
            first_with.setdefault(len(items), line)
        tidy += " ".join(items).encode() + b"\n"
    # Without a line of sizes, some versions of SciPy never return.
    if (found := tidy.count(b"\n") - 2) < 0:
        raise line.error("the file ends without the matrix's size; was it cut short?")
    with refusing_damage("Matrix Market file", line):
        rows, columns, count, form, field, symmetry = mminfo(io.BytesIO(tidy))
    request.require_shape((rows, columns))
    if form == "array" and symmetry != "general":
        count = rows * (rows + 1) // 2
    if found != count:
        raise line.error(f"the file must have {count} entries, not {found}; was it cut short?")
    width = 2 * (form == "coordinate") + {"pattern": 0, "complex": 2}.get(field, 1)
    for length, entry in first_with.items():
        if length != width:
            raise entry.error(f"an entry must have {width} numbers, not {length}")
    with refusing_damage("Matrix Market file", line):
        matrix = mmread(io.BytesIO(tidy))
    return request.bits(matrix)
