# SPDX-License-Identifier: GPL-3.0-or-later
"""From bits to symbols, and from noisy symbols to the LLRs of their bits."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _modem
from ..support.arguments import bit_array, complex_array, real_array
from .constellations import (
    Constellation,
    Symbols,
    as_symbols,
    bits_per_symbol,
    constellation_points,
)

#: Symbols in one call of the core. Ctrl-C is heard between calls.
_SLICE = 1 << 16


def map_bits(bits: ArrayLike, constellation: Constellation) -> Symbols:
    """Maps the bits along the last axis to symbols. Zeros fill the last symbol.

    `constellation_points` says what a constellation can be.
    """
    points = constellation_points(constellation)
    width = bits_per_symbol(points)
    given = np.atleast_1d(bit_array("bits", bits))
    *batch, length = given.shape
    filled = np.pad(given, [(0, 0)] * len(batch) + [(0, -length % width)])
    groups = filled.reshape(*batch, filled.shape[-1] // width, width)
    symbols: Symbols = points[np.packbits(groups, axis=-1)[..., 0] >> (8 - width)]
    return symbols


def demap(
    symbols: ArrayLike, constellation: Constellation, noise_variance: ArrayLike, gain: ArrayLike = 1
) -> NDArray[np.float32]:
    """The exact LLRs of the bits of noisy symbols. Positive means 1.

    Args:
        symbols: each is gain * point + noise. One that is NaN gives LLRs of 0.
        constellation: as for `constellation_points`.
        noise_variance: N0, that of the noise's real and imaginary parts together.
        gain: real or complex. It and the variance may be arrays, with a value for each symbol.

    Returns:
        The LLRs in the order sent. The last axis is longer than that of the symbols, by the bits
        of a symbol.

    >>> from gnuradio import mbbp
    >>> mbbp.demap([0.7 - 0.1j], "qpsk", 0.5).round(2)
    array([ 3.96, -0.57], dtype=float32)
    """
    points = constellation_points(constellation)
    received = np.atleast_1d(complex_array("symbols", symbols))
    gains = complex_array("gain", gain)
    variances = real_array("noise_variance", noise_variance).astype(np.float64)
    if not (variances > 0).all():
        raise ValueError(f"noise_variance must be above 0, not {variances[~(variances > 0)][0]}")
    for name, values in (("gain", gains), ("noise_variance", variances)):
        pairs = zip(values.shape[::-1], received.shape[::-1], strict=False)
        if values.ndim > received.ndim or any(size not in (1, full) for size, full in pairs):
            raise ValueError(
                f"{name} must be one number, or one for each symbol; its shape is {values.shape}, "
                f"and theirs {received.shape}"
            )

    if variances.size != 1:
        with np.errstate(all="ignore"):
            received, gains = received / np.sqrt(variances), gains / np.sqrt(variances)
    variance = variances.item() if variances.size == 1 else 1
    is_amplitude = gains.size == 1 and gains.imag == 0 and 1e-30 < gains.real < 1e30
    amplitude = gains.real.item() if is_amplitude else 1
    each_gain = None if is_amplitude else np.broadcast_to(gains, received.shape).ravel()

    demapper = _modem.Demapper(points.tolist())
    flat = received.ravel()
    llrs = np.empty((len(flat), bits_per_symbol(points)), np.float32)
    for first in range(0, len(flat), _SLICE):
        part = slice(first, first + _SLICE)
        part_gains = None if each_gain is None else as_symbols(each_gain[part])
        demapper.demap_into(as_symbols(flat[part]), part_gains, amplitude, variance, llrs[part])
    return llrs.reshape(*received.shape[:-1], received.shape[-1] * llrs.shape[1])
