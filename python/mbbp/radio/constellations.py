# SPDX-License-Identifier: GPL-3.0-or-later
"""Constellations by name, from GNU Radio's objects and from arrays."""

import hashlib
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _modem
from ..support.arguments import choice, complex_array
from ..support.warning import warn

Symbols = NDArray[np.complex64]


class _ConstellationObject(Protocol):
    def points(self) -> list[complex]: ...


Constellation = str | ArrayLike | _ConstellationObject


@dataclass(frozen=True)
class Modulation:
    title: str
    points: Symbols


def _gray(values: NDArray[Any]) -> NDArray[Any]:
    """Reorders values so that the indices of neighbours differ in one bit."""
    places = np.arange(len(values))
    return values[np.argsort(places ^ (places >> 1))]


def _square_qam(side: int) -> Symbols:
    """The first half of the bits is on the real axis, and the second on the imaginary."""
    levels = _gray(np.arange(1 - side, side, 2))
    points = np.add.outer(levels, 1j * levels).ravel()
    return np.asarray(points / np.sqrt(2 * np.mean(levels**2)), np.complex64)


#: The phases of PSK are those at which GNU Radio's Costas loop locks.
MODULATIONS = {
    "bpsk": Modulation("BPSK", np.array([-1, 1], np.complex64)),
    "qpsk": Modulation("QPSK", _square_qam(2)),
    "8psk": Modulation(
        "8-PSK", _gray(np.exp(2j * np.pi * (np.arange(8) + 0.5) / 8)).astype(np.complex64)
    ),
    "16qam": Modulation("16-QAM", _square_qam(4)),
    "64qam": Modulation("64-QAM", _square_qam(8)),
}


def constellation_points(constellation: Constellation) -> Symbols:
    """A constellation's points. A point's index is its bits, with the first sent highest.

    Args:
        constellation: "bpsk", "qpsk", "8psk", "16qam" or "64qam", which are Gray-coded and have a
            mean energy of 1; a GNU Radio constellation object; or an array of 2 to 256 points.
    """
    if isinstance(constellation, str):
        name = constellation.lower().replace("-", "")
        return choice("modulation", name, MODULATIONS).points.copy()
    given: Any = constellation
    points = complex_array(
        "a constellation", _of_object(given) if hasattr(given, "points") else given
    )
    if points.ndim != 1:
        raise ValueError(
            f"a constellation is a list of complex points, not of shape {points.shape}"
        )
    symbols = as_symbols(points).copy()
    _modem.Demapper(symbols.tolist())  # which checks them
    return symbols


def _of_object(constellation: Any) -> Any:
    if constellation.dimensionality() != 1:
        raise ValueError("a constellation object must have one point to a symbol: dimensionality 1")
    order = list(constellation.pre_diff_code())
    if constellation.apply_pre_diff_code() and order != sorted(order):
        warn(
            "this constellation's symbol map is not used, since a point's index is its bits; to "
            "match a Constellation Modulator, give [c.points()[i] for i in c.pre_diff_code()]"
        )
    return constellation.points()


def as_symbols(values: NDArray[Any]) -> Symbols:
    """What is too large for single precision becomes infinite."""
    with np.errstate(over="ignore", under="ignore"):
        return np.ascontiguousarray(values, np.complex64)


def bits_per_symbol(points: Symbols) -> int:
    return len(points).bit_length() - 1


def modulation_name(points: Symbols) -> str:
    """For a result file. A constellation with no name gets one from a digest of its points."""
    for name, modulation in MODULATIONS.items():
        if np.array_equal(points, modulation.points):
            return name
    digest = hashlib.blake2b(points.tobytes(), digest_size=4).hexdigest()
    return f"{len(points)} points {digest}"
