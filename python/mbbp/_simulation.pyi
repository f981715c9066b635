# SPDX-License-Identifier: GPL-3.0-or-later
from collections.abc import Callable
from typing import Any, ClassVar, overload

from ._code import Code
from ._decoder import Decoder
from ._modem import Demapper

class ChannelKind:
    __members__: ClassVar[dict[str, ChannelKind]]

class FadingModel:
    def __init__(self, k_factor: float, fade_symbols: int, doppler: float, /) -> None: ...
    @property
    def k_factor(self) -> float: ...
    @property
    def fade_symbols(self) -> int: ...
    @property
    def doppler(self) -> float: ...

class Channel:
    @overload
    def __init__(self, kind: ChannelKind, noise: float, /) -> None: ...
    @overload
    def __init__(self, noise: float, demapper: Demapper, fading: FadingModel, /) -> None: ...

class Counted:
    __members__: ClassVar[dict[str, Counted]]

class Experiment:
    @overload
    def __init__(self, decoder: Decoder, counted: Counted) -> None: ...
    @overload
    def __init__(self, code: Code, decode: Callable[[Any], Any], counted: Counted, /) -> None: ...
    @overload
    def __init__(self, bits: int, /) -> None: ...
    def count(
        self, channel: Channel, seed: int, first: int, frames: int, error_limit: int, /
    ) -> dict[str, int]: ...
