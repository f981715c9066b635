# SPDX-License-Identifier: GPL-3.0-or-later
"""Matrix Market files, which SciPy reads."""

import io
import re
from collections.abc import Iterator

from ...support.arguments import Bits
from ...support.table.cells import bit, number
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
    # Without a line of sizes, some versions of SciPy never return.
    if (line := next(lines, None)) is None:
        raise kind.error("the file ends without the matrix's size; was it cut short?")
    tidy = bytearray(f"%%MatrixMarket {banner}\n{' '.join(_numbers(line))}\n".encode())
    with refusing_damage("Matrix Market file", line):
        rows, columns, count, form, field, symmetry = mminfo(io.BytesIO(tidy))
    request.require_shape((rows, columns))
    if form == "array" and symmetry != "general":
        count = rows * (rows + 1) // 2

    width = 2 * (form == "coordinate") + {"pattern": 0, "complex": 2}.get(field, 1)
    for line in lines:
        # SciPy would drop a number too many.
        if len(entry := _numbers(line)) != width:
            raise line.error(f"an entry must have {width} numbers, not {len(entry)}")
        tidy += " ".join(entry).encode() + b"\n"
    if (found := tidy.count(b"\n") - 2) != count:
        raise line.error(f"the file must have {count} entries, not {found}; was it cut short?")
    with refusing_damage("Matrix Market file", line):
        matrix = mmread(io.BytesIO(tidy))
    return request.bits(matrix)


def _numbers(line: Line) -> list[str]:
    """Respelt, since SciPy takes no 1.0 for a row, and may crash on a NUL or read 0x1 as 0."""
    values = [bit(item) if (value := number(item)) is None else value for item in line.items()]
    if not values or None in values:
        raise line.error(f"this Matrix Market file is damaged, with {line.text!r:.40}")
    return [f"{value:.17g}" for value in values]
