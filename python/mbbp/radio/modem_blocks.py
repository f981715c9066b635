# SPDX-License-Identifier: GPL-3.0-or-later
"""The mapper and the demapper, which take a constellation in any of its forms."""

from .. import _blocks
from ..support.arguments import real_number
from .constellations import Constellation, constellation_points


class mapper_bc(_blocks.mapper_bc):
    """Maps bits, one to a byte, to a constellation's points. The first bit of each is the highest.

    The bits flow on from word to word, and zeros fill the last symbol of a stream. A tag tells
    `channel_cc` and `demapper_cf` the constellation, so that all three change at the same symbol.

    Args:
        constellation: "bpsk", "qpsk", "8psk", "16qam" or "64qam"; a GNU Radio constellation object;
            or a list of 2 to 256 points.
        length_tag: the key of the tags whose value is rescaled to symbols, or "".
    """

    def __init__(
        self, constellation: Constellation = "qpsk", length_tag: str = "packet_len"
    ) -> None:
        super().__init__(constellation_points(constellation).tolist(), length_tag)

    def set_constellation(self, constellation: Constellation) -> None:
        """Changes to another constellation, of any size. No bit is lost."""
        self._set_constellation(constellation_points(constellation).tolist())


class demapper_cf(_blocks.demapper_cf):
    """Turns noisy symbols into the exact LLRs of their bits. Positive means 1.

    An optional second input has the gain of each symbol, as `channel_cc` gives it.

    Args:
        constellation: as for `mapper_bc`, whose tags take its place.
        noise_variance: N0, that of both parts together. With None it comes from the tags of a
            `channel_cc`. Without those, the block estimates the symbols' level and noise.
        estimate: estimates them in spite of the tags, as it must behind any change of gain.
        length_tag: the key of the tags whose value is rescaled to LLRs, or "".
    """

    def __init__(
        self,
        constellation: Constellation = "qpsk",
        noise_variance: float | None = None,
        estimate: bool = False,
        length_tag: str = "packet_len",
    ) -> None:
        noise = None if noise_variance is None else real_number("noise_variance", noise_variance)
        super().__init__(constellation_points(constellation).tolist(), noise, estimate, length_tag)

    def set_constellation(self, constellation: Constellation) -> None:
        """Changes to another constellation, unless a mapper's tags give it."""
        self._set_constellation(constellation_points(constellation).tolist())
