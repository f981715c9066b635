# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks on what users pass in, with errors that name the argument."""

import operator
from collections.abc import Mapping
from typing import Any, SupportsIndex, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Bits = NDArray[np.uint8]
T = TypeVar("T")


def whole_number(name: str, value: SupportsIndex, least: int, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, SupportsIndex):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    number = operator.index(value)
    if not least <= number <= most:
        raise ValueError(f"{name} must be from {least} to {most}, not {number}")
    return number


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


def require_words(name: str, array: NDArray[Any], symbol: str, length: int) -> None:
    """The last axis must be one word long."""
    if array.shape[-1:] != (length,):
        raise ValueError(
            f"{name} must have length {symbol} = {length} on the last axis, but the shape is "
            f"{array.shape}; cut a stream into words with reshape(-1, {length})"
        )
