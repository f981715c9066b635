# SPDX-License-Identifier: GPL-3.0-or-later
"""Text with named matrices: Octave's saved variables, or assignments such as H = [...]."""

import itertools
import re
from collections.abc import Callable

from ...support.arguments import Bits
from ...support.table.cells import number
from ...support.table.lines import Line, numbered_lines, split_titles
from .dense import read_dense
from .market import read_entries
from .request import Request, without_comments

OCTAVE_NAME = re.compile(r"^[#%] name: (\w{1,80})(?=\n[#%] type: )", re.MULTILINE)

#: Octave gives the shape of most matrices in comments, and of one of integers in a line.
_OCTAVE_SIZES = re.compile(
    r"\n.*\n[#%] (?:(?:nnz: (\d+)\n[#%] )?rows: (\d+)\n[#%] columns: (\d+)|ndims: 2\n *(\d+) (\d+))"
)

#: As in H = [, "H": [[, int H[3][7] = {, H = array([, or H: above the rows. Not Excel's sep=.
_LABEL = re.compile(
    r"""\b(?!sep=)([A-Za-z_]\w{0,80})"?(?:\[\w{0,80}\]){0,2}[ \t]{0,80}(?::?=|:)"""
    r"""(?=[ \t]{0,80}(?:[A-Za-z_][\w.]{0,40}\((?:GF\(2\), ?)?){0,4}[\[{]|[ \t,;]{0,5000}$)""",
    re.MULTILINE,
)

_MOST_VARIABLES = 1000


def read_octave(text: str, request: Request) -> Bits:
    if not _OCTAVE_SIZES.search(text):
        raise Line(text.count("\n") + 1, "").error("the file ends without a matrix")
    body = _chosen(text, OCTAVE_NAME, _octave_shape, request)
    shape, sizes = _octave_shape(body.text) or (), _OCTAVE_SIZES.match(body.text)
    lines = numbered_lines(without_comments(body.text), body.number)
    if sizes and sizes[1]:
        lines = itertools.chain([Line(body.number, sizes.expand(r"\2 \3 \1"))], lines)
        return read_entries(Line(body.number, "matrix coordinate real general"), lines, request)
    if sizes and sizes[4]:  # the shape, and then a value to a line, column by column
        return read_entries(Line(body.number, "matrix array real general"), lines, request)
    if (matrix := read_dense(lines, request, body.number)).shape != shape:
        raise body.error(f"the matrix should be {shape}, but is {matrix.shape}; was it cut short?")
    return matrix


def read_assigned(text: str, request: Request) -> Bits:
    """The wanted matrix, or the only one if it has no name."""
    # Most large files have neither sign, and the pattern is slow.
    first, *named = _LABEL.split(text, _MOST_VARIABLES) if re.search("[:=]", text) else [text]
    body = Line(1, text)
    if any(map(_dense_shape, named[1::2])):
        if _dense_shape(first):
            raise ValueError("a matrix with a name follows one with none; name yours H")
        body = _chosen(text, _LABEL, _dense_shape, request)
    return read_dense(numbered_lines(body.text, body.number), request)


def _chosen(
    text: str,
    label: re.Pattern[str],
    shape: Callable[[str], tuple[int, ...] | None],
    request: Request,
) -> Line:
    """All the text of the wanted variable, with the number of the line that it starts on."""
    first, *parts = label.split(text, _MOST_VARIABLES)
    shapes = list(zip(parts[::2], map(shape, parts[1::2]), strict=True))
    name = request.choose({name: each for name, each in shapes if each})
    place, *others = (i for i, (other, each) in enumerate(shapes) if each and other == name)
    if others:
        raise ValueError(f"two matrices are named {name}; save one alone")
    return Line(1 + "".join([first, *parts[: 2 * place]]).count("\n"), parts[2 * place + 1])


def _octave_shape(body: str) -> tuple[int, ...] | None:
    sizes = _OCTAVE_SIZES.match(body, 0, 200)
    return sizes and tuple(int(size) for size in sizes.groups()[1:] if size)


def _dense_shape(body: str) -> tuple[int, ...] | None:
    """Any matrix's shape if bits start here, and None for a note, a size or other numbers."""
    _, lines = split_titles(numbered_lines(body[: 1 << 16]))
    items = [
        item for row in itertools.islice(lines, 3) if not row.is_title() for item in row.items()
    ]
    return (2, 2) if any(not item.strip("01") or number(item) in (0, 1) for item in items) else None
