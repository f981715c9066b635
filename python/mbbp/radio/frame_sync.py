# SPDX-License-Identifier: GPL-3.0-or-later
"""The block that finds frames, which takes a framing by its name too."""

from .. import _blocks
from ..support.arguments import real_number
from .framing import Framing


class frame_sync(_blocks.frame_sync):
    """Finds frames in discriminator audio or soft symbols, and sends their LLRs to "out".

    The input may have any polarity, gain and DC offset. Each frame is a PDU of floats, ready for
    `pdu_decoder`. Its metadata has a Frame's other fields: sample, snr_db, inverted and sync, and
    body if the framing has a length field.

    Args:
        framing: a Framing, or "ax100", "m17-lich", "p25-nid" or "dmr-slot-type".
        samples_per_symbol: the sample rate over the symbol rate, which need not be whole. With
            exactly 1 the samples are the symbols.
    """

    def __init__(self, framing: Framing | str, samples_per_symbol: float = 1) -> None:
        if not isinstance(framing, Framing | str):
            raise TypeError(f'framing must be a Framing or a name such as "ax100", not {framing!r}')
        framing = Framing.preset(framing) if isinstance(framing, str) else framing
        super().__init__(framing, real_number("samples_per_symbol", samples_per_symbol))
