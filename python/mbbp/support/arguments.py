# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks on what users pass in, with errors that name the argument."""

import itertools
import numbers
import operator
from collections.abc import Iterable, Mapping
from typing import Any, SupportsIndex, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._code import MAX_BASES, MAX_LENGTH, MAX_ROWS

Bits = NDArray[np.uint8]
T = TypeVar("T")


def whole_number(name: str, value: SupportsIndex, least: int, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, SupportsIndex):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    number = operator.index(value)
    if not least <= number <= most:
        raise ValueError(f"{name} must be from {least} to {most}, not {number}")
    return number


def real_number(name: str, value: Any) -> float:
    if not isinstance(value, numbers.Real | SupportsIndex):
        raise TypeError(f"{name} must be a number, not {value!r}")
    return float(value)


def choice(name: str, value: str, choices: Mapping[str, T]) -> T:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"unknown {name} {value!r}; choose from {', '.join(choices)}")
    return choices[value]


def real_array(name: str, values: ArrayLike) -> NDArray[Any]:
    array = np.asarray(values)
    if array.dtype.kind == "c":
        raise TypeError(f"{name} must be real, not complex; for BPSK take the real part")
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must be an array of numbers, not of {array.dtype}")
    return array


def complex_array(name: str, values: ArrayLike) -> NDArray[Any]:
    array = np.asarray(values)
    return array if array.dtype.kind == "c" else real_array(name, array)


def bit_array(name: str, values: ArrayLike) -> Bits:
    array = real_array(name, values)
    wrong = (array != 0) & (array != 1)
    if wrong.any():
        raise ValueError(
            f"{name} must hold 0 and 1 only, one bit to an item, not {array[wrong][0]}"
        )
    return array.astype(np.uint8, copy=False)


def bit_matrix(name: str, values: ArrayLike) -> Bits:
    matrix = bit_array(name, values)
    if matrix.ndim != 2:
        raise ValueError(f"{name} must be a matrix, but has the shape {matrix.shape}")
    return matrix


def code_matrix(name: str, values: Any) -> Bits:
    """A matrix within the limits, which are checked before a copy is made. It may be SciPy's."""
    is_sparse = hasattr(values, "toarray")
    matrix = values if is_sparse else real_array(name, values)
    if len(matrix.shape) == 2:
        rows, columns = matrix.shape
        if rows > MAX_ROWS or not 2 <= columns <= MAX_LENGTH:
            raise ValueError(
                f"{name} must have from 2 to {MAX_LENGTH} columns and at most {MAX_ROWS} rows, "
                f"but has {columns} and {rows}"
            )
    return bit_matrix(name, values.toarray() if is_sparse else matrix)


def bit_matrices(name: str, values: Iterable[ArrayLike]) -> list[Bits]:
    """Several matrices, or a lone one. The limits are checked before any is copied."""
    given: list[Any] = list(itertools.islice(values, MAX_ROWS + 1))
    if given and np.ndim(given[0]) == 1:
        given = [values if isinstance(values, np.ndarray) else given]
    if len(given) > MAX_BASES:
        raise ValueError(f"there are too many bases: the most is {MAX_BASES}")
    return [code_matrix(f"{name} {i}", matrix) for i, matrix in enumerate(given)]


def require_words(name: str, array: NDArray[Any], symbol: str, length: int) -> None:
    """The last axis must be one word long."""
    if array.shape[-1:] != (length,):
        raise ValueError(
            f"{name} must have length {symbol} = {length} on the last axis, but the shape is "
            f"{array.shape}; cut a stream into words with reshape(-1, {length})"
        )
