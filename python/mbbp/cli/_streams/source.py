# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads a stream as words, in constant memory and as soon as they arrive."""

import codecs
import functools
import io
import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...support import npy
from ...support.table.options import TEXT_ONLY, TableOptions
from ...support.warning import warn
from .formats import format_by_content, format_by_name, is_telling, looks_like_bits
from .rows import values_alone
from .text import read_numbers

#: Bits are uint8, and soft values are floats.
Values = NDArray[Any]

_CHUNK_BYTES = 1 << 20

#: Fewer could look like another format by chance.
_HEAD_BYTES = 16

#: A zip file, as .xlsx and .ods are, and Excel's older format.
_WORKBOOKS = (b"PK\3\4", b"\xd0\xcf\x11\xe0\xa1\xb1")


class Source:
    """Yields arrays of the shape (words, length). Afterwards `left_over` holds the rest."""

    def __init__(
        self,
        file: io.BufferedReader,
        name: str,
        form: str | None,
        length: int,
        soft: bool,
        options: TableOptions | None = None,
    ) -> None:
        self._file = file
        self._name = name
        self._length = length
        self._soft = soft
        self._values_alone = functools.partial(
            values_alone, options or TableOptions(), length, lambda text: warn(f"{name}: {text}")
        )
        form = form or format_by_name(name) or ("text" if options else None)
        if options and form != "text":
            raise ValueError(f"{name} is read as {form}; {TEXT_ONLY}")
        self._is_guess = form is None
        self._head = self._read_head()
        if self._is_guess and self._head.startswith(_WORKBOOKS):
            raise ValueError(f"{name} is a workbook or an archive; save the sheet as CSV")
        form = form or format_by_content(self._head)
        self.format = form or ("float32" if soft else "bits")
        self.left_over: Values = np.empty(0, np.uint8)
        #: Bytes after the last whole value.
        self.stray_bytes = 0

    def __iter__(self) -> Iterator[Values]:
        try:
            for piece in self._pieces():
                values = np.concatenate([self.left_over, self._converted(piece)])
                whole = len(values) - len(values) % self._length
                self.left_over = values[whole:]
                if whole:
                    yield values[:whole].reshape(-1, self._length)
        except ValueError as error:
            may_be_bytes = self._is_guess and self.format == "text"
            note = " (if it is not text of numbers, give --input-format)" * may_be_bytes
            raise ValueError(f"{self._name}: {error}{note}") from None

    def _read_head(self) -> bytes:
        """No more than it takes, so that a live pipe's first word is not held up."""
        least = min(_HEAD_BYTES, self._length) if self._is_guess else len(codecs.BOM_UTF32)
        head = b""
        while len(head) < _CHUNK_BYTES and (chunk := self._file.read1(_CHUNK_BYTES)):
            head += chunk
            is_zero_message = not self._soft and not head.strip(b"\0")
            if len(head) >= least and (not self._is_guess or is_zero_message or is_telling(head)):
                break
        return head

    def _chunks(self, head: bytes) -> Iterator[bytes]:
        rest = iter(lambda: self._file.read1(_CHUNK_BYTES), b"")
        return itertools.chain([head] if head else [], rest)

    def _converted(self, piece: Values) -> Values:
        """To what the reader asked for: soft values, or bits."""
        if self._soft:
            return 2 * piece.astype(np.float32) - 1 if piece.dtype == np.uint8 else piece
        return _bits(piece, "a message holds 0 and 1 only")

    def _pieces(self) -> Iterator[Values]:
        chunks = self._chunks(self._head)
        match self.format:
            case "text":
                return read_numbers(chunks, self._values_alone)
            case "npy":
                return self._array_pieces()
            case "packed":
                return (np.unpackbits(np.frombuffer(chunk, np.uint8)) for chunk in chunks)
            case "bits":
                cure = "for other bytes, give --input-format packed or int8"
                return (_bits(np.frombuffer(chunk, np.uint8), cure) for chunk in chunks)
            case "int8":
                return (np.frombuffer(chunk, np.int8).astype(np.float32) for chunk in chunks)
            case _:
                return self._items(map(_not_bits, chunks), np.dtype(np.float32))

    def _items(self, chunks: Iterator[bytes], kind: np.dtype[Any]) -> Iterator[Values]:
        rest = b""
        for chunk in chunks:
            content = rest + chunk
            count, self.stray_bytes = divmod(len(content), kind.itemsize)
            rest = content[count * kind.itemsize :]
            yield np.frombuffer(content, kind, count)

    def _array_pieces(self) -> Iterator[Values]:
        """Whole numbers are bits if they start with nothing but 0 and 1."""
        are_bits: bool | None = None
        for piece in self._array_items():
            if are_bits is None and len(piece):
                kind = piece.dtype.kind
                are_bits = kind in "bu" or (kind == "i" and piece.min() >= 0 and piece.max() <= 1)
            cure = "save soft values as floats"
            yield _bits(piece, cure) if are_bits else piece.astype(np.float64)

    def _array_items(self) -> Iterator[Values]:
        head = self._head + self._file.read(max(npy.HEAD_BYTES - len(self._head), 0))
        shape, by_columns, kind, start = npy.read_header(head)
        if kind.kind not in "biuf":
            raise ValueError(f"the array holds {kind}; save real numbers (for BPSK, the real part)")
        size = math.prod(shape)
        if len(shape) > 1 and 1 not in (shape[-1], size) and shape[-1] % self._length:
            raise ValueError(
                f"the array has the shape {shape}, but a word has {self._length} values"
            )
        if by_columns:
            yield from self._transposed_items(shape, kind, start)
            return
        count = 0
        for piece in self._items(self._chunks(head[start:]), kind):
            yield piece[: max(size - count, 0)]
            count += len(piece)
        if count != size:
            raise ValueError(f"the array should have {size} values, but the file holds {count}")

    def _transposed_items(
        self, shape: tuple[int, ...], kind: np.dtype[Any], offset: int
    ) -> Iterator[Values]:
        if not self._file.seekable():
            raise ValueError("an array in Fortran order cannot be read from a pipe; name its file")
        array = np.memmap(self._file, kind, "r", offset, shape, "F")
        step = _CHUNK_BYTES // kind.itemsize
        for first in range(0, array.size, step):
            yield np.asarray(array.flat[first : first + step])


def _bits(values: Values, cure: str) -> Values:
    wrong = (values != 0) & (values != 1)
    if wrong.any():
        raise ValueError(f"{values[wrong][0]:g} is not a bit; {cure}")
    return values.astype(np.uint8, copy=False)


def _not_bits(chunk: bytes) -> bytes:
    if len(chunk) >= 4 * _HEAD_BYTES and looks_like_bits(chunk):
        raise ValueError("these are bits, not floats; add --input-format bits")
    return chunk
