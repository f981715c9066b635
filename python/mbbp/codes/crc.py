# SPDX-License-Identifier: GPL-3.0-or-later
"""Cyclic redundancy checks, alone and as part of a code."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _code, _packets
from ..support.arguments import Bits, bit_array, real_array, real_number, whole_number
from .description import Description
from .matrix_code import multiply

Parameters = tuple[int, int, int, int, bool, bool]

_ONES = 0xFFFFFFFF
_CATALOGUE: dict[str, Parameters] = {
    "crc-6-nr": (6, 0x21, 0, 0, False, False),
    "crc-8": (8, 0x07, 0, 0, False, False),
    "crc-11-nr": (11, 0x621, 0, 0, False, False),
    "crc-16-arc": (16, 0x8005, 0, 0, True, True),
    "crc-16-ccitt-false": (16, 0x1021, 0xFFFF, 0, False, False),
    "crc-16-kermit": (16, 0x1021, 0, 0, True, True),
    "crc-16-m17": (16, 0x5935, 0xFFFF, 0, False, False),
    "crc-16-modbus": (16, 0x8005, 0xFFFF, 0, True, True),
    "crc-16-nr": (16, 0x1021, 0, 0, False, False),
    "crc-16-x25": (16, 0x1021, 0xFFFF, 0xFFFF, True, True),
    "crc-16-xmodem": (16, 0x1021, 0, 0, False, False),
    "crc-24a-nr": (24, 0x864CFB, 0, 0, False, False),
    "crc-24b-nr": (24, 0x800063, 0, 0, False, False),
    "crc-24c-nr": (24, 0xB2B117, 0, 0, False, False),
    "crc-32": (32, 0x04C11DB7, _ONES, _ONES, True, True),
    "crc-32-bzip2": (32, 0x04C11DB7, _ONES, _ONES, False, False),
    "crc-32-mpeg-2": (32, 0x04C11DB7, _ONES, 0, False, False),
    "crc-32c": (32, 0x1EDC6F41, _ONES, _ONES, True, True),
}

_FLAGS = {"true": True, "1": True, "false": False, "0": False}


@dataclass(frozen=True)
class Repair:
    """What `Crc.repair` makes of a packet.

    Attributes:
        data: its bytes without the CRC. If it is not valid, they are as received.
        valid: whether the CRC holds, as received or after a repair.
        corrected: the bits that were flipped.
        confidence: the probability that the bytes are those sent, or 0 if it is not valid.
    """

    data: bytes
    valid: bool
    corrected: int
    confidence: float

    @property
    def repaired(self) -> bool:
        """Whether any bit was flipped."""
        return self.corrected > 0


class Crc(_code.Crc):
    """A CRC of up to 32 bits, by a name in `Crc.NAMES` or by the parameters of `digital.crc`.

    Args:
        num_bits: the width, or else the name.
        poly: bit i is the coefficient of x^i. The highest term may be left out.
        initial_value: the register's. As in GNU Radio, it is not reflected with the input.
        final_xor: a mask that is added to the result.
        input_reflected: whether a byte enters lowest bit first.
        result_reflected: whether the result is reflected, and so is sent lowest bit first.

    >>> from gnuradio import mbbp
    >>> hex(mbbp.Crc("crc-32").compute(b"123456789"))
    '0xcbf43926'
    >>> mbbp.Crc(3, 0b011).append([1, 0, 0, 0])
    array([1, 0, 0, 0, 1, 0, 1], dtype=uint8)
    """

    NAMES = tuple(_CATALOGUE)

    def __init__(
        self,
        num_bits: int | str,
        poly: int | None = None,
        initial_value: int = 0,
        final_xor: int = 0,
        input_reflected: bool = False,
        result_reflected: bool = False,
    ) -> None:
        others = (initial_value, final_xor, input_reflected, result_reflected)
        if isinstance(num_bits, str):
            if poly is not None or any(others):
                raise TypeError("a CRC takes a name or its parameters, but not both")
            self._name = _catalogue_name(num_bits)
            self._parameters = _CATALOGUE[self._name]
        else:
            self._parameters = _checked(num_bits, poly, *others)
            self._name = "{},{:#x},{:#x},{:#x},{},{}".format(*self._parameters).lower()
        super().__init__(*self._parameters)

    @property
    def name(self) -> str:
        """As in a code's name: the catalogue's, or else the parameters."""
        return self._name

    @property
    def parameters(self) -> Parameters:
        """The arguments that make the same `digital.crc`."""
        return self._parameters

    def compute(self, data: bytes | ArrayLike) -> int:
        """The CRC of bytes, or of a list of numbers from 0 to 255."""
        values = data.tolist() if isinstance(data, np.ndarray) else data
        if isinstance(values, str | int | np.integer):
            raise TypeError(f"a CRC is computed of bytes, not of a {type(values).__name__}")
        return self._compute(np.frombuffer(bytes(values), np.uint8))  # type: ignore[arg-type]

    def append(self, bits: ArrayLike) -> Bits:
        """Turns messages of the shape (..., m) into (..., m + num_bits), all in the order sent.

        For a CRC with a reflected input, that order has the lowest bit of each byte first.
        """
        messages = np.atleast_1d(bit_array("messages", bits))
        *batch, length = messages.shape
        checks = self._check_bits(messages.reshape(int(np.prod(batch)), length), length)
        return np.concatenate([messages, checks.reshape(*batch, self.num_bits)], axis=-1)

    def repair(
        self,
        llr: ArrayLike,
        false_rate: float | None = None,
        *,
        lsb_first: bool | None = None,
        swap_endianness: bool | None = None,
        skip_header_bytes: int = 0,
    ) -> Repair:
        """Flips the likeliest patterns of a packet's bits, until its CRC holds.

        By default the bits are in the order of `append`. For `digital.crc_append` with its bytes
        sent highest bit first, set `lsb_first` and `swap_endianness` to False.

        Args:
            llr: true LLRs, of whole bytes and then of the CRC. Positive means 1.
            false_rate: the most probability that a packet which fails its CRC comes out wrong. That
                holds for random bits too, whatever their LLRs. By default it is 1e-5; for a CRC
                of w < 21 bits it is 16 / 2^w, but at most 1e-3. An intact packet is always valid.
            lsb_first: whether each byte is sent lowest bit first.
            swap_endianness: whether the CRC is sent lowest byte first.
            skip_header_bytes: the bytes at the start that the CRC does not cover.

        >>> from gnuradio import mbbp
        >>> crc = mbbp.Crc("crc-32")
        >>> llr = 16.0 * crc.append([0, 0, 0, 1, 0, 0, 1, 0, 1, 0, 0, 1, 0, 1, 1, 0]) - 8
        >>> llr[[3, 9]] *= -0.2
        >>> packet = crc.repair(llr)
        >>> packet.data, packet.valid, packet.corrected
        (b'Hi', True, 2)
        """
        values = real_array("llr", llr)
        if values.ndim != 1:
            raise ValueError(f"llr must be of one packet, but its shape is {values.shape}")
        core = repairer(self, false_rate, lsb_first, swap_endianness, skip_header_bytes)
        with np.errstate(over="ignore"):
            data, *report = core.repair(values.astype(np.float32))
        return Repair(data[: (len(values) - self.num_bits) // 8], *report)  # type: ignore[arg-type]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Crc) and self.parameters == other.parameters

    def __hash__(self) -> int:
        return hash(self.parameters)

    def __reduce__(self) -> tuple[type[Crc], tuple[Any, ...]]:
        return Crc, (self.name,) if self.name in _CATALOGUE else self.parameters

    def __repr__(self) -> str:
        if self.name in _CATALOGUE:
            return f"Crc({self.name!r})"
        return "Crc({}, {:#x}, {:#x}, {:#x}, {}, {})".format(*self.parameters)


def repairer(
    crc: Crc,
    false_rate: float | None,
    lsb_first: bool | None,
    swap_endianness: bool | None,
    skip_header_bytes: int,
) -> _packets.CrcRepairer:
    return _packets.CrcRepairer(
        crc,
        None if false_rate is None else real_number("false_rate", false_rate),
        None if lsb_first is None else bool(lsb_first),
        None if swap_endianness is None else bool(swap_endianness),
        whole_number("skip_header_bytes", skip_header_bytes, 0, _packets.MAX_FRAME_BYTES),
    )


def _catalogue_name(name: str) -> str:
    """Case and punctuation do not matter, so CRC-16/X-25 is crc-16-x25."""

    def letters(text: str) -> str:
        return re.sub("[^a-z0-9]", "", text.lower())

    for known in _CATALOGUE:
        if letters(known) == letters(name):
            return known
    width = re.search(r"\d+", name)
    alike = [known for known in _CATALOGUE if width and width[0] == str(_CATALOGUE[known][0])]
    raise ValueError(
        f"unknown CRC {name[:40]!r}; choose from {', '.join(alike or _CATALOGUE)}, or give the "
        f"width, the polynomial and the other parameters"
    )


def _checked(
    num_bits: int, poly: int | None, initial_value: int, final_xor: int, *reflections: bool
) -> Parameters:
    width = whole_number("num_bits", num_bits, 1, _code.MAX_CRC_BITS)
    if poly is None:
        raise TypeError("a CRC that is given by its width needs its polynomial too")
    if any(flag not in (False, True) for flag in reflections):
        raise TypeError(f"a CRC's two reflections must be True or False, not {reflections}")
    most = (1 << width) - 1
    return (
        width,
        whole_number("poly", poly, 1, 2 * most + 1) & most,
        whole_number("initial_value", initial_value, 0, most),
        whole_number("final_xor", final_xor, 0, most),
        bool(reflections[0]),
        bool(reflections[1]),
    )


def crc_in_name(arguments: list[str]) -> Crc:
    """From what follows the code in crc(NAME,crc-32) or crc(NAME,16,0x1021,0xffff,0,true,true)."""
    texts = ["".join(text.lower().split()) for text in arguments]
    if len(texts) == 1:
        return Crc(texts[0])
    numbers, flags = texts[:4], texts[4:]
    are_numbers = all(re.fullmatch("0x[0-9a-f]{1,16}|[0-9]{1,20}", text) for text in numbers)
    if not are_numbers or len(flags) > 2 or not set(flags) <= set(_FLAGS):
        raise ValueError(
            "a CRC is a name such as crc-32, or num_bits, poly, initial_value, final_xor, "
            "input_reflected and result_reflected, as in 16,0x1021,0xffff,0,false,false"
        )
    values: list[Any] = [int(text, 16 if "x" in text else 10) for text in numbers]
    return Crc(*values, *(_FLAGS[text] for text in flags))


def with_crc(code: Description, crc: Crc, zeros: int = 0) -> Description:
    """The code whose message ends in the CRC of its other bits, and of so many zeros after them."""
    k = code.k - crc.num_bits
    if k < 1:
        raise ValueError(
            f"a CRC of {crc.num_bits} bits leaves no room in a message of {code.k}; take a shorter "
            f"CRC or a larger k"
        )
    # The last row is the message of zeros, whose CRC is the affine part.
    messages = np.pad(np.eye(k, dtype=np.uint8), ((0, 1), (0, zeros)))
    checks = crc.append(messages)[:, -crc.num_bits :]
    mask = multiply(checks[-1:], code.generator[k:])[0]
    return _with_message_checks(code, checks[:-1] ^ checks[-1]).masked(mask)


def _with_message_checks(code: Description, sums: Bits) -> Description:
    """The code whose message m is the given one's message (m, m @ sums)."""
    k, width = sums.shape
    messages = np.hstack([np.eye(k, dtype=np.uint8), sums])
    both, pivots = code.reduced_beside_identity(range(code.n))
    checks = np.zeros((width, code.n), np.uint8)
    checks[:, pivots] = multiply(both[:, code.n : code.n + k], sums).T ^ both[:, -width:].T
    mother = code.mother
    return replace(
        replace(code, mother=None).recoded(messages),
        inherited_distance=code.distance_bound,
        known_distance=None,
        crc_checks=checks if code.crc_checks is None else np.vstack([code.crc_checks, checks]),
        mother=mother and replace(mother, code=_with_message_checks(mother.code, sums)),
        polar=code.polar and code.polar.with_crc(messages),
    )
