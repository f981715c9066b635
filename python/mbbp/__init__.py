# SPDX-License-Identifier: GPL-3.0-or-later
"""Soft-decision decoding of short block codes, and multiple-bases belief propagation.

A positive soft value means 1. Bits are one to a byte, in the order sent.

Start with `Code`, `Decoder`, `Link`, `Framing` and `simulate`, whose help has examples.
`CATALOGUE` is a tuple of the names of codes that `mbbp codes` lists. Classes with lower-case names
are GNU Radio blocks. All else works without GNU Radio; then `HAS_BLOCKS` is false, and making a
block raises an ImportError that says how to get it.
"""

from typing import TYPE_CHECKING

# _environment goes first, so that it can explain a wrong set-up.
from . import _environment, _moved, _no_blocks  # noqa: F401
from ._code import VERSION as __version__
from ._decoder import instruction_sets
from ._environment import HAS_BLOCKS
from .bases.cogs import Family
from .bases.file import load_bases, save_bases
from .bases.stopping import stopping_sets
from .codes.catalogue import CATALOGUE
from .codes.code import Code
from .codes.crc import Crc, Repair
from .codes.files.alist import read_alist, write_alist
from .decoding.decoder import Decoder
from .decoding.result import Result
from .radio.constellations import constellation_points
from .radio.framing import Frame, Framing
from .radio.link import FailedBurst, Link, Packet
from .radio.mapping import demap, map_bits
from .simulation.bounds import (
    gallager_bound,
    normal_approximation,
    uncoded_ber,
    union_bound_ber,
    union_bound_fer,
)
from .simulation.plotting import plot
from .simulation.point import Point
from .simulation.reading import load_points
from .simulation.run import simulate

if HAS_BLOCKS:
    from ._blocks import (
        awgn_channel_ff,
        decoder_fb,
        decoder_ff,
        deinterleaver_ff,
        encoder_bb,
        error_rate_bf,
        fec_decoder,
        fec_encoder,
        interleaver_bb,
        llr_scaler_ff,
        packet_rx,
        packet_tx,
        pdu_decoder,
        pdu_encoder,
        word_sync_ff,
    )
    from .radio.frame_sync import frame_sync
    from .radio.modem_blocks import demapper_cf, mapper_bc
    from .radio.packets.blocks import ax100_deframer, crc_repair, hdlc_deframer
    from .simulation.sweep_blocks import channel_cc, error_curve

if not TYPE_CHECKING:  # or any misspelt name would pass
    __getattr__ = _moved.old_attribute

__all__ = [
    "CATALOGUE",
    "HAS_BLOCKS",
    "Code",
    "Crc",
    "Decoder",
    "FailedBurst",
    "Family",
    "Frame",
    "Framing",
    "Link",
    "Packet",
    "Point",
    "Repair",
    "Result",
    "__version__",
    "awgn_channel_ff",
    "ax100_deframer",
    "channel_cc",
    "constellation_points",
    "crc_repair",
    "decoder_fb",
    "decoder_ff",
    "deinterleaver_ff",
    "demap",
    "demapper_cf",
    "encoder_bb",
    "error_curve",
    "error_rate_bf",
    "fec_decoder",
    "fec_encoder",
    "frame_sync",
    "gallager_bound",
    "hdlc_deframer",
    "instruction_sets",
    "interleaver_bb",
    "llr_scaler_ff",
    "load_bases",
    "load_points",
    "map_bits",
    "mapper_bc",
    "normal_approximation",
    "packet_rx",
    "packet_tx",
    "pdu_decoder",
    "pdu_encoder",
    "plot",
    "read_alist",
    "save_bases",
    "simulate",
    "stopping_sets",
    "uncoded_ber",
    "union_bound_ber",
    "union_bound_fer",
    "word_sync_ff",
    "write_alist",
]

if not HAS_BLOCKS:
    _no_blocks.add_stand_ins(globals())
