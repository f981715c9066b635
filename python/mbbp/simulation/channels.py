# SPDX-License-Identifier: GPL-3.0-or-later
"""The channels by name, and the levels of noise that each takes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _modem, _simulation
from ..support.arguments import choice, real_array, real_number, whole_number
from .point import Point

MAX_LEVELS = 1000

#: Beyond this the LLRs come near a float's limits, and nothing is left to measure.
MAX_EBN0_DB = 100

#: That of GNU Radio's own fading model.
_DEFAULT_K_FACTOR = 4


@dataclass(frozen=True)
class Channel:
    title: str
    takes_ebn0: bool = True
    #: For a channel that a probability describes: what happens so often, and how often at most.
    event: str = ""
    max_probability: float = 0
    fades: bool = False


CHANNELS = {
    "awgn": Channel("AWGN"),
    "rayleigh": Channel("Rayleigh fading", fades=True),
    "rician": Channel("Rician fading", fades=True),
    "bsc": Channel("binary symmetric channel", event="Crossover", max_probability=0.5),
    "bec": Channel("erasure channel", takes_ebn0=False, event="Erasure", max_probability=1),
}


def fading_model(
    channel: str, k_factor: float | None, fade_symbols: int | None, doppler: float | None
) -> _simulation.FadingModel:
    kind = choice("channel", channel, {name: it for name, it in CHANNELS.items() if not it.event})
    if k_factor is not None and channel != "rician":
        raise ValueError(f"k_factor is for the channel rician, not {channel}")
    if not kind.fades and (fade_symbols not in (None, 1) or doppler):
        raise ValueError(f"{channel} does not fade; choose the channel rayleigh or rician")
    if k_factor is None:
        k_factor = {"rayleigh": 0, "rician": _DEFAULT_K_FACTOR}.get(channel, math.inf)
    return _simulation.FadingModel(
        real_number("k_factor", k_factor),
        1 if fade_symbols is None else whole_number("fade_symbols", fade_symbols, 1, 2**40),
        0 if doppler is None else real_number("doppler", doppler),
    )


def fading_columns(model: _simulation.FadingModel) -> dict[str, Any]:
    """By the names of `Point`'s attributes."""
    if math.isinf(model.k_factor):
        return {"channel": "awgn"}
    return {
        "channel": "rician" if model.k_factor else "rayleigh",
        "k_factor": model.k_factor or None,
        "fade_symbols": model.fade_symbols if model.fade_symbols > 1 else None,
        "doppler": model.doppler or None,
    }


def core_channel(point: Point, symbols: Sequence[complex], noise: float) -> _simulation.Channel:
    """A point's channel, for a constellation's points and a deviation or a probability."""
    kinds = _simulation.ChannelKind.__members__
    is_memoryless = point.fade_symbols is None and point.doppler is None
    if point.modulation == "bpsk" and is_memoryless and point.channel in kinds:
        return _simulation.Channel(kinds[point.channel], noise)
    fading = fading_model(point.channel, point.k_factor, point.fade_symbols, point.doppler)
    return _simulation.Channel(noise, _modem.Demapper(symbols), fading)


def noise_deviation(ebn0_db: float, rate: float) -> float:
    """Sigma, of the noise's real part. The rate is in message bits for each unit of energy."""
    return math.sqrt(1 / (2 * rate * 10 ** (ebn0_db / 10)))


def flip_probability(ebn0_db: float, rate: float) -> float:
    """Of a hard decision on BPSK in Gaussian noise: Q(1 / sigma)."""
    return math.erfc(1 / (math.sqrt(2) * noise_deviation(ebn0_db, rate))) / 2


def checked_levels(
    channel: str, ebn0_db: ArrayLike | None, probability: ArrayLike | None
) -> list[float]:
    """The levels from whichever argument was given, each once."""
    kind = choice("channel", channel, CHANNELS)
    if ebn0_db is not None and probability is None and kind.takes_ebn0:
        return _levels("Eb/N0 in dB", ebn0_db, -MAX_EBN0_DB, MAX_EBN0_DB)
    if probability is not None and ebn0_db is None and kind.event:
        return _levels(f"a probability on {channel}", probability, 0, kind.max_probability)
    ways = ["Eb/N0"] * kind.takes_ebn0 + ["probability"] * bool(kind.event)
    raise ValueError(f"give the levels of the channel {channel} as {' or as '.join(ways)} alone")


def _levels(name: str, values: ArrayLike, least: float, most: float) -> list[float]:
    array = real_array(name, values).ravel()
    if not 1 <= len(array) <= MAX_LEVELS:
        raise ValueError(f"give from 1 to {MAX_LEVELS} levels, not {len(array)}")
    # A level seeds its noise, so arange's 0.30000000000000004 must be 0.3, and -0 must be 0.
    levels = [round(float(np.format_float_scientific(value, 9)), 12) + 0.0 for value in array * 1.0]
    for level in levels:
        if not least <= level <= most:
            raise ValueError(f"{name} must be from {least} to {most}, not {level:g}")
    return list(dict.fromkeys(levels))
