# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks that give whole packets."""

from ... import _blocks, _packets
from ...codes.crc import Crc, repairer
from ...support.arguments import real_number, whole_number
from . import ax25, ax100


class crc_repair(_blocks.crc_repair):
    """A soft `digital.crc_check`: takes PDUs of LLRs on "in", and repairs them by their CRC.

    A packet's bytes go to "ok" if its CRC holds or can be made to, and else to "fail". The metadata
    gains repaired, corrected and confidence. The values must be true LLRs.

    Args:
        crc: a Crc, or its name.
        false_rate: as for `Crc.repair`.
        lsb_first: whether each byte is sent lowest bit first.
        swap_endianness: whether the CRC is sent lowest byte first, as in `digital.crc_append`.
        discard_crc: whether to leave the CRC out of the bytes.
        skip_header_bytes: the bytes at the start that the CRC does not cover.
    """

    def __init__(
        self,
        crc: Crc | str = "crc-32",
        false_rate: float | None = None,
        lsb_first: bool = False,
        swap_endianness: bool = False,
        discard_crc: bool = False,
        skip_header_bytes: int = 0,
    ) -> None:
        if not isinstance(crc, Crc | str):
            raise TypeError(f'crc must be a Crc or a name such as "crc-32", not {crc!r}')
        crc = Crc(crc) if isinstance(crc, str) else crc
        core = repairer(crc, false_rate, lsb_first, swap_endianness, skip_header_bytes)
        super().__init__(core, bool(discard_crc))


class hdlc_deframer(_blocks.deframer):
    """Finds HDLC frames in soft symbols or audio, repairs them, and sends them to "out".

    It takes the place of a slicer, a descrambler, an NRZI decoder and `digital.hdlc_deframer_bp`.
    The input may have any gain and DC offset. A PDU has a frame's bytes without the CRC, and in its
    metadata repaired, corrected, confidence, sample and snr_db.

    Args:
        length_min: the fewest bytes of a frame, without its CRC.
        length_max: the most.
        nrzi: whether a 0 is sent as a change of level. Without that, positive means 1.
        g3ruh: whether the bits are scrambled by 1 + x^12 + x^17.
        samples_per_symbol: the sample rate over the symbol rate, which need not be whole. With
            exactly 1 the samples are the symbols.
        tones: for AFSK, the mark and the space over the symbol rate: (1, 2200 / 1200) for APRS.
        false_rate: the most probability that a frame which comes out is wrong.
    """

    def __init__(
        self,
        length_min: int = ax25.SHORTEST,
        length_max: int = ax25.LONGEST,
        nrzi: bool = True,
        g3ruh: bool = False,
        samples_per_symbol: float = 1,
        tones: tuple[float, float] | None = None,
        false_rate: float = ax25.FALSE_RATE,
    ) -> None:
        if tones is not None and not (isinstance(tones, tuple | list) and len(tones) == 2):
            raise TypeError(f"tones must be (mark, space) or None, not {tones!r}")
        most = whole_number("length_max", length_max, 1, _packets.MAX_FRAME_BYTES)
        settings = _packets.HdlcSettings(
            whole_number("length_min", length_min, 1, most),
            most,
            bool(nrzi),
            bool(g3ruh),
            real_number("samples_per_symbol", samples_per_symbol),
            _packets.TonePair(*(real_number("a tone", each) for each in tones)) if tones else None,
            real_number("false_rate", false_rate),
        )
        super().__init__(settings)


class ax100_deframer(_blocks.deframer):
    """Finds the packets of an AX100 in its mode "ASM + Golay", and sends them to "out".

    The input is discriminator audio or soft symbols, at any polarity, gain and DC offset. A PDU has
    the message bytes of the Reed-Solomon word, and the metadata of `hdlc_deframer`.

    Args:
        samples_per_symbol: the sample rate over the symbol rate, which need not be whole. With
            exactly 1 the samples are the symbols.
    """

    def __init__(self, samples_per_symbol: float = 1) -> None:
        super().__init__(ax100.settings(real_number("samples_per_symbol", samples_per_symbol)))
