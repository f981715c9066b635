# SPDX-License-Identifier: GPL-3.0-or-later
"""Audio from WAV files as recorders really leave them, and from pipes."""

from ..._environment import HAS_BLOCKS
from ..._no_blocks import add_stand_ins
from .stream import read_wav

__all__ = ["read_wav", "sample_rate", "wav_source"]

if HAS_BLOCKS:
    from .blocks import sample_rate, wav_source
else:
    add_stand_ins(globals())
