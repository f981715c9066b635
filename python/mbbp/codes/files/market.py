# SPDX-License-Identifier: GPL-3.0-or-later
"""Matrix Market files, which SciPy reads."""

import io
import re
from collections.abc import Iterator

from ...support.arguments import Bits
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
    for line in lines:
        # Escaped, since a NUL crashes some versions of SciPy.
        tidy += (" ".join(line.items()) or "?").encode("unicode_escape") + b"\n"
    # Without a line of sizes, some versions of SciPy never return.
    if (found := tidy.count(b"\n") - 2) < 0:
        raise line.error("the file ends without the matrix's size; was it cut short?")
    with refusing_damage("Matrix Market file", line):
        rows, columns, count, form, _, symmetry = mminfo(io.BytesIO(tidy))
    request.require_shape((rows, columns))
    if form == "array" and symmetry != "general":
        count = rows * (rows + 1) // 2
    if found != count:
        raise line.error(f"the file must have {count} entries, not {found}; was it cut short?")
    with refusing_damage("Matrix Market file", line):
        matrix = mmread(io.BytesIO(tidy))
    return request.bits(matrix)
