# SPDX-License-Identifier: GPL-3.0-or-later
"""GomSpace's AX100 radio in its mode 5, "ASM + Golay".

A sync word and a Golay-coded length come before one scrambled Reed-Solomon word. The scrambler and
the code are those of CCSDS 131.0-B, in the conventional basis. The header's four flags are ignored,
since satellites in this mode leave them at 0 or set them at will.
"""

from functools import cache

import numpy as np

from ... import _packets
from ...codes.code import Code
from ..framing import PRESETS, Framing
from .receiver import Modem, check_rates

_LONGEST_WORD = 255


@cache
def _framing() -> Framing:
    return Framing(**PRESETS["ax100"], code=Code("ax100"), length_field=(4, 8))


def _scrambler() -> list[int]:
    """The sequence of x^8 + x^7 + x^5 + x^3 + 1, from all ones."""
    bits = [1] * 8
    while len(bits) < 8 * _LONGEST_WORD:
        bits.append(bits[-1] ^ bits[-3] ^ bits[-5] ^ bits[-8])
    return list(np.packbits(bits).tobytes())


def settings(samples_per_symbol: float) -> _packets.ReedSolomonSettings:
    field, first_root, root_step, check_bytes = 0x187, 112, 11, 32
    return _packets.ReedSolomonSettings(
        _framing(), field, first_root, root_step, check_bytes, _scrambler(), samples_per_symbol
    )


def modem(sample_rate: float, baud: float) -> Modem:
    check_rates(sample_rate, baud)
    return Modem(settings(sample_rate / baud), baud, sample_rate, 8 * _LONGEST_WORD)
