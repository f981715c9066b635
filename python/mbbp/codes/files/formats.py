# SPDX-License-Identifier: GPL-3.0-or-later
"""Tells a matrix file's format, by its content first, and reads it."""

import gzip
import io
import itertools
import os
import re
from pathlib import Path

from ...support import npy
from ...support.arguments import Bits
from ...support.table.cells import bit, counts, whole
from ...support.table.lines import (
    Line,
    numbered_lines,
    plain,
    split_titles,
    without_fences,
    without_first_lines,
)
from ...support.table.options import TEXT_ONLY
from ...support.text_file import MOST_BYTES, FilePath, as_text, naming_file, read_bytes
from . import alist, dense, market, matlab, numpy_arrays, variables
from .quasi_cyclic import read_quasi_cyclic
from .request import Request, refusing_damage, require_unpacked_size, without_comments

#: A name that ends so is taken for a file's, even if there is none.
SUFFIXES = (".alist", ".txt", ".csv", ".tsv", ".npy", ".npz", ".mat", ".mtx", ".qc", ".gz")

_BINARY = {
    "NumPy array": (re.compile(npy.MAGIC), numpy_arrays.read_npy),
    "NumPy archive": (re.compile(b"PK(\3\4|\5\6)"), numpy_arrays.read_npz),
    "MATLAB file": (matlab.MARK, matlab.read_mat),
}


def read_matrix(path: FilePath, request: Request) -> tuple[str, Bits]:
    """The name of its format, and the matrix with all of its rows."""
    content = read_bytes(path)
    suffix = Path(os.fspath(path).lower().removesuffix(".gz")).suffix
    with naming_file(path):
        if content.startswith(b"\x1f\x8b"):
            with refusing_damage("gzip file"):
                content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MOST_BYTES + 1)
            require_unpacked_size(len(content))
        return parse_matrix(content, suffix, request)


def parse_matrix(content: bytes, suffix: str, request: Request) -> tuple[str, Bits]:
    for name, (mark, read) in _BINARY.items():
        if mark.match(content):
            if request.options:
                raise ValueError(f"this is a {name}; {TEXT_ONLY}")
            return name, read(content, request)
    if content.startswith((b"\x89HDF", b"\xd0\xcf\x11\xe0", b"Octave-1-")):
        raise ValueError(
            "HDF5 files, Excel's workbooks and Octave's binary files are not read; save it as CSV, "
            "or as a .mat file with -v7"
        )
    try:
        return _parse_text(without_fences(plain(as_text(content))), suffix, request)
    except ValueError:
        if suffix in (".npy", ".npz") or (suffix == ".mat" and b"\0" in content[:200]):
            raise ValueError(f"this is no {suffix} file, or it is cut short") from None
        raise


def _parse_text(text: str, suffix: str, request: Request) -> tuple[str, Bits]:
    request.heading = text[:300]
    text = "".join(without_first_lines([text], request.options.skip_rows or 0))
    if request.options.delimiter or request.options.columns:
        return "dense text", dense.read_dense(numbered_lines(without_comments(text)), request)
    if banner := market.BANNER.search(text, 0, 1 << 16):
        return "Matrix Market file", market.read_market(text, banner, request)
    if variables.OCTAVE_NAME.search(text, 0, 1 << 16):
        return "Octave file", variables.read_octave(text, request)
    # An alist says everything twice, so no other file of a code passes for one.
    try:
        return "alist", alist.parse_alist(text, request)
    except ValueError as error:
        not_an_alist = str(error)  # the error itself would keep the whole text alive

    text = without_comments(text)
    _, lines = split_titles(numbered_lines(text))
    head = list(itertools.islice(lines, 2))
    if head and not _holds_bits(head[0]) and "[" not in head[0].text:
        if suffix == ".qc" or (suffix != ".alist" and _is_quasi_cyclic(head[0], text)):
            return "quasi-cyclic file", read_quasi_cyclic(itertools.chain(head, lines), request)
        # Two sizes start a damaged alist, unless a row of bits follows them.
        is_dense = len(head) == 2 and _holds_bits(head[1]) and len(head[1].items()) != 2
        if (dense.is_size(head[0]) or suffix == ".alist") and not is_dense:
            raise ValueError(not_an_alist)
    return "dense text", variables.read_assigned(text, request)


def _holds_bits(line: Line) -> bool:
    return all(not item.strip("01") or bit(item) is not None for item in line.items())


def _is_quasi_cyclic(first: Line, text: str) -> bool:
    """Three numbers above nothing but bits are more likely a code's n, k and d."""
    sizes = first.items()
    if len(sizes) != 3 or not all(map(whole, sizes)) or counts(sizes, 3):
        return False
    if not re.search("[-2-9]", text.partition(first.text)[2]):
        raise first.error(
            f"these three numbers are no row of bits; give --skip-rows {first.number} or, if they "
            f"are the sizes of a quasi-cyclic matrix, name the file .qc"
        )
    return True
