# SPDX-License-Identifier: GPL-3.0-or-later
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

class Demapper:
    def __init__(self, points: Sequence[complex], /) -> None: ...
    def demap_into(
        self,
        symbols: NDArray[np.complex64],
        gains: NDArray[np.complex64] | None,
        amplitude: float,
        noise_variance: float,
        llrs: NDArray[np.float32],
        /,
    ) -> None: ...
