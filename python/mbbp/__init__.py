# SPDX-License-Identifier: GPL-3.0-or-later
"""Soft-decision decoding of short block codes by multiple-bases belief propagation.

A positive soft value means 1. Bits are one to a byte, in the order sent.
"""

from ._native import VERSION as __version__
from ._native import decoder_fb, encoder_bb, error_rate_bf, instruction_sets
from .code import Code
from .decoder import Decoder, Result
from .stopping import stopping_sets

__all__ = [
    "Code",
    "Decoder",
    "Result",
    "__version__",
    "decoder_fb",
    "encoder_bb",
    "error_rate_bf",
    "instruction_sets",
    "stopping_sets",
]
