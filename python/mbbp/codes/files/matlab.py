# SPDX-License-Identifier: GPL-3.0-or-later
"""MATLAB's .mat files of versions 4 to 7, which SciPy reads."""

import inspect
import io
import re
import struct
import zlib

from ...support.arguments import Bits
from ...support.text_file import MOST_BYTES
from .request import Request, refusing_damage, require_unpacked_size

#: Version 4 has no mark but the range of its first five numbers.
MARK = re.compile(
    rb"MATLAB \d|.{124}(\0[\1\2]IM|[\1\2]\0MI)|([\0-\x34]\0\0\0|\0\0[\3\4].).{8}[\0\1]\0\0[\0\1]",
    re.DOTALL,
)

_NO_NUMBERS = ("cell", "struct", "object", "char", "function", "opaque")

# These are from "MAT-File Format".
_HEADER_BYTES, _COMPRESSED = 128, 15
_NUMBER_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13}


def read_mat(content: bytes, request: Request) -> Bits:
    from scipy.io import loadmat, whosmat

    if content[124:_HEADER_BYTES] in (b"\0\2IM", b"\2\0MI"):
        raise ValueError("files of MATLAB's version 7.3 are not read; save it again with -v7")
    with refusing_damage(".mat file"):
        variables = whosmat(io.BytesIO(content))
    shapes = {name: shape for name, shape, kind in variables if kind not in _NO_NUMBERS}
    name = request.choose(shapes)
    request.require_shape(shapes[name])
    if b"\0" not in content[:4]:  # version 5 or later
        with refusing_damage(".mat file"):
            content = _alone(content, [each[0] for each in variables].index(name))
        require_unpacked_size(len(content))
    # SciPy 1.15 would convert a sparse array before its indices are checked.
    options = {"spmatrix": False} if "spmatrix" in inspect.signature(loadmat).parameters else {}
    with refusing_damage(".mat file"):
        matrix = loadmat(io.BytesIO(content), variable_names=[name], **options)[name]
    return request.bits(matrix)


def _alone(file: bytes, variable: int) -> bytes:
    """A file of that variable, unpacked within bounds. SciPy crashes on a part of unknown type."""
    tag = struct.Struct("<2I" if file[126:_HEADER_BYTES] == b"IM" else ">2I")
    start = end = _HEADER_BYTES
    for _ in range(variable + 1):
        start, end = end, end + 8 + tag.unpack_from(file, end)[1]
    array = file[start:end]
    if tag.unpack_from(array)[0] == _COMPRESSED:
        array = zlib.decompressobj().decompress(array[8:], MOST_BYTES)
    place = 8
    while place < len(array):
        kind, size = tag.unpack_from(array, place)
        if kind & 0xFFFF not in _NUMBER_TYPES:
            raise ValueError("an array has an unknown type")
        place += 8 if kind >> 16 else 8 + -(-size // 8) * 8  # four bytes fit beside a short tag
    return file[:_HEADER_BYTES] + array
