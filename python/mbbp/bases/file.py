# SPDX-License-Identifier: GPL-3.0-or-later
"""Files of bases: JSON, with each matrix as a list of rows such as "0110"."""

import json
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._code import MAX_BASES, MAX_LENGTH, MAX_ROWS
from ..support.arguments import Bits, bit_matrices
from ..support.table.lines import without_fences
from ..support.text_file import FilePath, read_text, write_text

_FORMAT = "gr-mbbp bases"
_VERSION = 1


def save_bases(path: FilePath, bases: Iterable[ArrayLike]) -> None:
    """Writes parity-check matrices to one file, which `load_bases` reads."""
    matrices = bit_matrices("basis", bases)
    _require_shapes([matrix.shape for matrix in matrices])
    rows = [[row.tobytes().decode() for row in matrix + ord("0")] for matrix in matrices]
    content = {"format": _FORMAT, "version": _VERSION, "bases": rows}
    write_text(path, json.dumps(content, indent=1) + "\n")


def load_bases(path: FilePath) -> list[Bits]:
    """The matrices that `save_bases` wrote. A Decoder checks that they suit its code."""
    text = without_fences(read_text(path))
    try:
        return _matrices(_parse(text))
    except json.JSONDecodeError as error:
        raise ValueError(
            f"{path}, line {error.lineno}: this is no whole file of bases ({error.msg}); "
            f"write one with save_bases or `mbbp bases -o`"
        ) from None
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def _parse(text: str) -> Any:
    # An empty list takes twenty times its text in memory, and a deep one overflows the stack.
    if text.count("[") + text.count("{") > 2 * MAX_BASES:
        raise ValueError(f"a file may hold at most {MAX_BASES} bases")
    try:
        return json.loads(text)
    except RecursionError:
        raise ValueError("this is no file of bases: it nests too deeply") from None


def _matrices(content: Any) -> list[Bits]:
    if not isinstance(content, dict) or content.get("format") != _FORMAT:
        raise ValueError(f'this is no file of bases: it lacks "format": "{_FORMAT}"')
    if content.get("version") != _VERSION:
        raise ValueError(
            f"its format has the version {content.get('version')!r:.20}, but this gr-mbbp reads "
            f"version {_VERSION}; upgrade it"
        )
    bases = content.get("bases")
    if not isinstance(bases, list) or not all(isinstance(rows, list) and rows for rows in bases):
        raise ValueError('"bases" must be a list of matrices, each a list of rows')
    _require_shapes([_shape(i, rows) for i, rows in enumerate(bases)])
    return [
        np.frombuffer("".join(rows).encode(), np.uint8).reshape(len(rows), -1) & np.uint8(1)
        for rows in bases
    ]


def _shape(basis: int, rows: list[Any]) -> tuple[int, int]:
    for i, row in enumerate(rows):
        if not isinstance(row, str) or row.strip("01"):
            raise ValueError(f"row {i} of basis {basis} must be a string of 0 and 1: {row!r:.40}")
        if len(row) != len(rows[0]):
            raise ValueError(
                f"row {i} of basis {basis} has {len(row)} bits, but its first has {len(rows[0])}"
            )
    return len(rows), len(rows[0])


def _require_shapes(shapes: list[tuple[int, ...]]) -> None:
    if not 1 <= len(shapes) <= MAX_BASES:
        raise ValueError(f"a file holds from 1 to {MAX_BASES} bases, not {len(shapes)}")
    for i, (rows, columns) in enumerate(shapes):
        if not (0 < rows <= MAX_ROWS and 0 < columns <= MAX_LENGTH):
            raise ValueError(
                f"basis {i} is {rows} x {columns}, but must have 1 to {MAX_ROWS} rows and 1 to "
                f"{MAX_LENGTH} columns"
            )
        if columns != shapes[0][1]:
            raise ValueError(f"basis {i} has {columns} columns, but the first has {shapes[0][1]}")
