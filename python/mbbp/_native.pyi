# SPDX-License-Identifier: GPL-3.0-or-later
from collections.abc import Sequence
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

VERSION: str
MAX_LENGTH: int
MAX_BASES: int
MAX_ITERATIONS: int
MAX_THREADS: int
MAX_EDGES: int
MAX_LISTED_DIMENSION: int

class Code:
    def __init__(self, generator: NDArray[np.uint8], distance_bound: int, /) -> None: ...
    @property
    def n(self) -> int: ...
    @property
    def k(self) -> int: ...
    @property
    def distance_bound(self) -> int: ...
    @property
    def generator_matrix(self) -> NDArray[np.uint8]: ...
    @property
    def parity_check_matrix(self) -> NDArray[np.uint8]: ...
    def _encode(self, messages: NDArray[np.uint8], /) -> NDArray[np.uint8]: ...

def rank(matrix: NDArray[np.uint8], /) -> int: ...
def weight_distribution(generator: NDArray[np.uint8], /) -> list[int]: ...
def light_words(
    generator: NDArray[np.uint8], cycle: int, limit: int, seed: int, /
) -> NDArray[np.uint8]: ...
def count_stopping_sets(checks: NDArray[np.uint8], max_size: int, /) -> list[int]: ...

class Algorithm:
    bp: ClassVar[Algorithm]
    stacked: ClassVar[Algorithm]
    nx_s: ClassVar[Algorithm]
    nx_fs: ClassVar[Algorithm]
    x_pa: ClassVar[Algorithm]
    x_hr: ClassVar[Algorithm]
    x_ic: ClassVar[Algorithm]
    cascade: ClassVar[Algorithm]

class Rule:
    sum_product: ClassVar[Rule]
    min_sum: ClassVar[Rule]

class Schedule:
    flooding: ClassVar[Schedule]
    layered: ClassVar[Schedule]

class DecoderSettings:
    algorithm: Algorithm
    iterations: int
    rule: Rule
    schedule: Schedule
    exchange_period: int
    early_stop: bool
    seed: int
    threads: int

class Decoder:
    def __init__(
        self, code: Code, bases: Sequence[NDArray[np.uint8]], settings: DecoderSettings, /
    ) -> None: ...
    @property
    def instruction_set(self) -> str: ...
    def _decode_into(
        self,
        soft: NDArray[np.float32],
        message: NDArray[np.uint8],
        codeword: NDArray[np.uint8],
        valid: NDArray[np.bool_],
        iterations: NDArray[np.int32],
        corrected: NDArray[np.int32],
        /,
    ) -> None: ...

def instruction_sets() -> list[str]: ...

class encoder_bb:
    def __init__(self, code: Code) -> None: ...

class decoder_fb:
    def __init__(self, decoder: Decoder) -> None: ...

class error_rate_bf:
    def __init__(self, k: int) -> None: ...
    def frames(self) -> int: ...
    def frame_errors(self) -> int: ...
    def bits(self) -> int: ...
    def bit_errors(self) -> int: ...
    def fer(self) -> float: ...
    def ber(self) -> float: ...
    def reset(self) -> None: ...
