# SPDX-License-Identifier: GPL-3.0-or-later
"""What a decoder returns."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..support.arguments import Bits


@dataclass(frozen=True, eq=False)
class Result:
    """What a decoder made of frames of the shape (..., n). Each field is a NumPy array.

    Attributes:
        message: (..., k) bits. A frame that is not valid gives its best guess.
        codeword: (..., n) bits: the decoded word.
        valid: (...) whether that word passed the code's checks, and has the least confidence
            asked for. It can still be the wrong one.
        iterations: (...) those of the slowest basis; for "cascade" and "mbbp", of all the bases
            tried; for "rrd", of all its attempts; for a product code, over its rows and columns.
            Otherwise 0.
        corrected: (...) how many bits of the word contradict the sign received.
        confidence: (...) the probability that the word is the codeword sent. None unless the
            decoder has `soft_output` or `min_confidence`.
        llr: (..., n) a-posteriori LLRs. None unless the decoder has `soft_output`.
        extrinsic: (..., n) what the other bits say of each: `llr` less the input, but right for an
            infinite input too. None unless the decoder has `soft_output`.
    """

    message: Bits
    codeword: Bits
    valid: NDArray[np.bool_]
    iterations: NDArray[np.int32]
    corrected: NDArray[np.int32]
    confidence: NDArray[np.float32] | None = None
    llr: NDArray[np.float32] | None = None
    extrinsic: NDArray[np.float32] | None = None
