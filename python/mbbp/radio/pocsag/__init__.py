# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks that make a POCSAG pager receiver of a `decoder_fb`."""

from ..._environment import HAS_BLOCKS
from ..._no_blocks import add_stand_ins

__all__ = ["pages", "sample_rate", "source", "sync"]

if HAS_BLOCKS:
    from .blocks import pages, sync
    from .recording import sample_rate, source
else:
    add_stand_ins(globals())
