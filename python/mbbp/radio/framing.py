# SPDX-License-Identifier: GPL-3.0-or-later
"""Where other people's protocols put a sync word and their code bits."""

from __future__ import annotations

import numbers
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _framing
from ..codes.code import Code
from ..support.arguments import Bits, bit_array, choice, real_array, real_number, whole_number

#: The samples of one call of the core. Ctrl-C is heard between calls.
_SLICE = 1 << 14

_M17_SCRAMBLER = (
    "0xD6B5E23082FF8462BA4E9690D898DD5D0CC85243911DF86E682F35DA14EACD76198DD580D133871357182D2978C3"
)
_M17_LICH = [(45 * i + 92 * i * i) % 368 for i in range(96)]


@dataclass(frozen=True, eq=False)
class Frame:
    """The code bits that go with one sync word.

    Attributes:
        llr: their LLRs, upright, unscrambled and in the decoder's order. Positive means 1.
        sample: where the sync word starts among the samples.
        snr_db: Es/N0, the mean energy of a symbol over the noise's density.
        inverted: whether the signal was upside down.
        sync: which of the framing's sync words it had, counting from 0.
    """

    llr: NDArray[np.float32]
    sample: int
    snr_db: float
    inverted: bool
    sync: int


@dataclass(frozen=True, eq=False)
class FrameWithBody(Frame):
    """A frame of a framing that has a length field.

    Attributes:
        body: the LLRs of the bytes that a length field counts, upright and in the order sent.
    """

    body: NDArray[np.float32]


class Framing(_framing.Framing):
    """A protocol's sync word, and the place of its code bits. Threads and blocks can share one.

    Bits are a sequence of 0 and 1, or text: "0110", or "0x6" in hexadecimal. `Framing.preset`
    gives those of AX100, M17, P25 and DMR.

    Args:
        sync: the sync word's bits, or a list of such words, all of one length.
        take: where the code bits lie, in the decoder's order, counted from the first bit after the
            sync word, so that those before it are negative; or just how many follow it.
        mask: for each bit that is taken, the scrambling bit that the sender added.
        levels: 2, with 1 sent as +1; or 4, with the pairs 01, 00, 10, 11 sent as +3, +1, -1, -3.
        code: the Code of the bits that are taken. It helps to tell true syncs from false ones.
        period: the bits from one frame to the next, if they follow at a steady pace. A weak
            frame is then found more surely where one is due.
        inverse_differs: whether a sync word upside down marks another kind of frame, which is
            then left out. That needs the code.
        false_rate: the false frames to allow for each symbol of noise. The default is 1e-6.
            For a sync word of under 30 bits without a code, it is the least that this word allows.
        length_field: (first, count), the message bits that count the bytes of a body, the highest
            first. The code bits are then a header, and that body follows them. Its LLRs are a
            frame's `body`. That needs the code.

    >>> from gnuradio import mbbp
    >>> framing = mbbp.Framing("0x1ACFFC1D", take=8)
    >>> audio = framing.symbols([1, 1, 0, 1, 0, 0, 0, 1]).repeat(5)
    >>> [frame] = framing.find(0.3 - 0.1 * audio, samples_per_symbol=5)
    >>> frame.inverted, (frame.llr > 0).astype(int).tolist()
    (True, [1, 1, 0, 1, 0, 0, 0, 1])
    """

    def __init__(
        self,
        sync: ArrayLike | Sequence[ArrayLike],
        take: int | ArrayLike,
        mask: ArrayLike | None = None,
        levels: int = 2,
        *,
        code: Code | None = None,
        period: int | None = None,
        inverse_differs: bool = False,
        false_rate: float | None = None,
        length_field: tuple[int, int] | None = None,
    ) -> None:
        if not isinstance(code, Code | None):
            raise TypeError(f'code must be a Code, such as mbbp.Code("golay24"), not {code!r}')
        if not isinstance(false_rate, numbers.Real | None):
            raise TypeError(f"false_rate must be a number, not {false_rate!r}")
        self._sync = tuple(tuple(word.tolist()) for word in _sync_words(sync))
        self._take = tuple(_places(take).tolist())
        self._mask = None if mask is None else tuple(_bits("mask", mask).tolist())
        if self._mask == ():
            raise ValueError("mask is empty; without scrambling, leave it out")
        self._levels = whole_number("levels", levels, 2, 4)
        self._code = code
        self._period = None if period is None else whole_number("period", period, 1, 1 << 30)
        self._inverse_differs = bool(inverse_differs)
        self._length_field = None if length_field is None else _length_field(length_field)
        self._name = "custom"
        super().__init__(
            [list(word) for word in self._sync],
            list(self._take),
            list(self._mask or ()),
            self._levels,
            code,
            self._period or 0,
            self._inverse_differs,
            false_rate,
            self._length_field,
        )

    @staticmethod
    def preset(name: str) -> Framing:
        """The framing of "ax100", "m17-lich", "p25-nid" or "dmr-slot-type", with that code.

        In M17 and DMR an inverted sync word marks another kind of frame, which is left out. Until
        the polarity has been learnt from a few frames, about 1 clean DMR voice burst in 4,000
        passes as data.
        """
        choice("framing", name, dict.fromkeys(PRESETS))
        return _preset(name)

    @property
    def sync(self) -> tuple[tuple[int, ...], ...]:
        """The bits of each sync word."""
        return self._sync

    @property
    def take(self) -> tuple[int, ...]:
        """The places of the code bits, from the first bit after the sync word."""
        return self._take

    @property
    def mask(self) -> tuple[int, ...] | None:
        """The scrambling bit of each code bit, if they are scrambled."""
        return self._mask

    @property
    def levels(self) -> int:
        """2 or 4."""
        return self._levels

    @property
    def code(self) -> Code | None:
        """The code of the bits that are taken, if it was given."""
        return self._code

    @property
    def period(self) -> int | None:
        """The bits from one frame to the next, if it was given."""
        return self._period

    @property
    def inverse_differs(self) -> bool:
        """Whether a sync word upside down marks another kind of frame."""
        return self._inverse_differs

    @property
    def length_field(self) -> tuple[int, int] | None:
        """The first and the number of the message bits that size a body, if there is one."""
        return self._length_field

    def find(self, samples: ArrayLike, samples_per_symbol: float = 1) -> list[Frame]:
        """The frames in a whole stream of discriminator audio or soft symbols, in order.

        It may have any polarity, gain and DC offset. NaN and infinity are erasures.
        """
        stream = real_array("samples", samples)
        if stream.ndim != 1:
            raise ValueError(f"samples must have one axis, but their shape is {stream.shape}")
        finder = _framing.FrameFinder(self, real_number("samples_per_symbol", samples_per_symbol))
        found = []
        with np.errstate(over="ignore", under="ignore"):
            for first in range(0, len(stream), _SLICE):
                found += finder.push(stream[first : first + _SLICE].astype(np.float32))
        found += finder.finish()
        return [FrameWithBody(*each) if self.length_field else Frame(*each[:5]) for each in found]

    def symbols(self, code_bits: ArrayLike, seed: int = 0) -> NDArray[np.float32]:
        """The levels of one frame with the first sync word, for tests. Other bits are random."""
        bits = _bits("code_bits", np.ravel(code_bits))
        if len(bits) != len(self.take):
            raise ValueError(f"a frame takes {len(self.take)} code bits, not {len(bits)}")
        width, sync = self.levels // 2, self.sync[0]
        places = np.add(self.take, len(sync))
        lead = -(min(places.min(), 0) // width) * width
        length = lead - (-max(places.max() + 1, len(sync)) // width) * width
        frame = np.random.default_rng(seed).integers(0, 2, length)
        frame[lead : lead + len(sync)] = sync
        frame[lead + places] = bits ^ np.array(self.mask or 0)
        if self.levels == 2:
            return np.asarray(2 * frame - 1, np.float32)
        return np.asarray((1 - 2 * frame[0::2]) * (1 + 2 * frame[1::2]), np.float32)

    def __reduce__(self) -> tuple[Any, ...]:
        make = partial(
            type(self),
            code=self.code,
            period=self.period,
            inverse_differs=self.inverse_differs,
            false_rate=self.false_rate,
            length_field=self.length_field,
        )
        return make, (self.sync, self.take, self.mask, self.levels), {"_name": self._name}

    def __repr__(self) -> str:
        # Short, since Companion shows it on the blocks.
        return f"<framing {self._name}>"


def _bits(name: str, given: Any) -> Bits:
    if isinstance(given, str):
        text = re.sub(r"[\s_]", "", given).lower().removeprefix("0b")
        if re.fullmatch("0x[0-9a-f]+", text):
            text = "".join(f"{int(digit, 16):04b}" for digit in text[2:])
        if not re.fullmatch("[01]+", text):
            raise ValueError(f'{name} must be like "0110", or "0x6" in hexadecimal, not {given!r}')
        return np.array(list(text), np.uint8)
    if isinstance(given, bytes | bytearray | numbers.Number) or np.ndim(given) != 1:
        raise TypeError(
            f'{name} must be a sequence of 0 and 1, or text such as "0x930B51DE", not {given!r:.60}'
        )
    return bit_array(name, given)


def _sync_words(sync: Any) -> list[Bits]:
    is_list = isinstance(sync, list | tuple) or (isinstance(sync, np.ndarray) and sync.ndim > 0)
    if is_list and len(sync) > 0 and np.iterable(sync[0]):
        return [_bits("sync", word) for word in sync]
    return [_bits("sync", sync)]


def _places(take: Any) -> NDArray[np.int64]:
    if np.ndim(take) == 0:
        return np.arange(whole_number("take", take, 1, _framing.MAX_FRAME_REACH))
    places = np.asarray(take)
    if places.ndim != 1 or (places.size > 0 and places.dtype.kind not in "iu"):
        raise TypeError("take must be a number of bits, or a sequence of their places")
    return places.astype(np.int64)


def _length_field(given: Any) -> tuple[int, int]:
    if np.shape(given) != (2,):
        raise TypeError(f"length_field must be (first bit, number of bits), not {given!r:.60}")
    first, count = (whole_number("length_field", each, 0, 1 << 30) for each in given)
    return first, count


#: Framing's arguments. Each preset's code has its name.
PRESETS: dict[str, dict[str, Any]] = {
    "ax100": {"sync": "0x930B51DE", "take": 24},
    "m17-lich": {
        "sync": "0xFF5D",
        "take": _M17_LICH,
        "mask": _bits("mask", _M17_SCRAMBLER)[_M17_LICH],
        "levels": 4,
        "period": 384,
        "inverse_differs": True,
    },
    # A status symbol follows the first 22 bits.
    "p25-nid": {"sync": "0x5575F5FF77FF", "take": [*range(22), *range(24, 66)], "levels": 4},
    "dmr-slot-type": {
        # These are of a base station, of a mobile, and of the two slots of direct mode.
        "sync": ["0xDFF57D75DF5D", "0xD5D7F77FD757", "0xF7FDD5DDFD55", "0xD7557F5FF7F5"],
        "take": [*range(-58, -48), *range(10)],
        "levels": 4,
        "inverse_differs": True,
    },
}


@cache
def _preset(name: str) -> Framing:
    framing = Framing(**PRESETS[name], code=Code(name))
    framing._name = name
    return framing
