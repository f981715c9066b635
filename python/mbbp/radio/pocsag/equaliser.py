# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps an earlier release's way to call the equaliser, which is now the core's."""

from dataclasses import dataclass

from ... import _packets
from .protocol import WORD_BITS, Floats


@dataclass(frozen=True)
class Equalised:
    #: (words, 32)
    llr: Floats
    #: (words) The log of how much likelier each word is as two levels than as noise.
    evidence: Floats


def equalise(symbols: Floats, variance: float) -> Equalised:
    """Takes whole words of roughly +-1. It finds the noise's variance itself."""
    llr, evidence = _packets.equalise(list(symbols))
    return Equalised(llr.reshape(-1, WORD_BITS).astype(float), evidence)
