# SPDX-License-Identifier: GPL-3.0-or-later
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._code import Code

MAX_FRAME_REACH: int

_Frames: TypeAlias = list[tuple[NDArray[np.float32], int, float, bool, int, NDArray[np.float32]]]

class Framing:
    def __init__(
        self,
        sync: list[list[int]],
        take: list[int],
        mask: list[int],
        levels: int,
        code: Code | None,
        period: int,
        inverse_differs: bool,
        false_rate: float | None,
        length_field: tuple[int, int] | None,
        /,
    ) -> None: ...
    @property
    def false_rate(self) -> float: ...

class FrameFinder:
    def __init__(self, framing: Framing, samples_per_symbol: float, /) -> None: ...
    def push(self, samples: NDArray[np.float32], /) -> _Frames: ...
    def finish(self) -> _Frames: ...
