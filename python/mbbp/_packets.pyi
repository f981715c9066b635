# SPDX-License-Identifier: GPL-3.0-or-later
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._code import Code, Crc
from ._framing import Framing

MAX_FRAME_BYTES: int

_Floats: TypeAlias = NDArray[np.float64]
_Packets: TypeAlias = list[tuple[bytes, int, float, int, float]]
_Batches: TypeAlias = list[tuple[NDArray[np.float32], float, float, int, bool]]

class CrcRepairer:
    def __init__(
        self,
        crc: Crc,
        false_rate: float | None,
        lsb_first: bool | None,
        swap_endianness: bool | None,
        skip_header_bytes: int,
        /,
    ) -> None: ...
    def repair(self, llrs: ArrayLike, /) -> tuple[bytes, bool, int, float]: ...

class TonePair:
    def __init__(self, mark: float, space: float, /) -> None: ...

class HdlcSettings:
    def __init__(
        self,
        min_length: int,
        max_length: int,
        nrzi: bool,
        g3ruh: bool,
        samples_per_symbol: float,
        tones: TonePair | None,
        false_rate: float,
        /,
    ) -> None: ...

class ReedSolomonSettings:
    def __init__(
        self,
        framing: Framing,
        field: int,
        first_root: int,
        root_step: int,
        check_bytes: int,
        mask: list[int],
        samples_per_symbol: float,
        /,
    ) -> None: ...

class PacketReceiver:
    def __init__(self, settings: HdlcSettings | ReedSolomonSettings, /) -> None: ...
    def push(self, samples: ArrayLike, /) -> _Packets: ...
    def finish(self) -> _Packets: ...

class BatchFinder:
    def __init__(
        self, sync: list[int], idle: list[int], words: int, samples_per_bit: float, /
    ) -> None: ...
    def push(self, samples: ArrayLike, has_ended: bool, /) -> _Batches: ...
    def preview(self, samples: ArrayLike, /) -> _Batches: ...
    def awaited(self) -> float | None: ...
    def state(self) -> tuple[Any, ...]: ...
    def restore(self, *state: Any) -> None: ...

def pattern_evidence(llrs: ArrayLike, patterns: ArrayLike, surest: float, /) -> _Floats: ...
def word_evidence(
    code: Code, llrs: ArrayLike, best: ArrayLike, confidence: ArrayLike, surest: float, /
) -> _Floats: ...
def equalise(values: list[float], /) -> tuple[NDArray[np.float32], _Floats]: ...
