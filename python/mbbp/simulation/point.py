# SPDX-License-Identifier: GPL-3.0-or-later
"""One point of an error-rate curve, and the intervals that follow from its counts."""

import math
from dataclasses import dataclass

#: Of every interval.
CONFIDENCE = 0.95

UNFINISHED = "unfinished"

#: The `options` of a point from a flowgraph, whose decoders the counter does not know.
FLOWGRAPH = "flowgraph"


@dataclass(frozen=True, kw_only=True)
class Point:
    """What one decoder did at one noise level. Each attribute is a column of a result file.

    Attributes:
        code: the code's name.
        algorithm: the decoder's label.
        ebn0_db: the level; None where the channel was given by its probability.
        probability: of a flip ("bsc") or an erasure ("bec").
        frames: how many were sent.
        frame_errors: how many of those have a wrong bit.
        bit_errors: how many bits are wrong.
        bit_errors_squared: the sum of each frame's bit errors squared, which says how they cluster.
        undetected_errors: wrong frames that the decoder marked valid.
        ml_errors: wrong frames whose word is a codeword likelier than the one sent, so that ML
            fails too.
        total_iterations, max_iterations: of BP, over all frames and in the slowest.
        seconds: the time that workers spent on it, added up.
        stopped: why it ended: "errors", "frames", "time" or "unfinished".
        channel, count, seed: as they were given to `simulate`.
        modulation: its name, or else the number of its points and a digest of them.
        k_factor, fade_symbols, doppler: of the fading; each is None where it does not apply.
        counted_bits: the bits of a frame that count: k for "message", n for "codeword".
        error_limit, frame_limit, time_limit: the `errors`, `frames` and `seconds` of `simulate`.
        options: the decoder as text: its settings of BP, and any others that are not the defaults.
        fingerprint: a digest of the code's and the decoder's matrices.
        version: of gr-mbbp.
    """

    code: str
    algorithm: str
    ebn0_db: float | None = None
    probability: float | None = None

    frames: int = 0
    frame_errors: int = 0
    bit_errors: int = 0
    bit_errors_squared: int = 0
    undetected_errors: int = 0
    ml_errors: int = 0
    total_iterations: int = 0
    max_iterations: int = 0
    seconds: float = 0.0
    stopped: str = UNFINISHED

    channel: str = "awgn"
    modulation: str = "bpsk"
    k_factor: float | None = None
    fade_symbols: int | None = None
    doppler: float | None = None
    count: str = "message"
    counted_bits: int = 0
    seed: int = 0
    error_limit: int | None = None
    frame_limit: int | None = None
    time_limit: float | None = None
    options: str = ""
    fingerprint: str = ""
    version: str = ""

    @property
    def level(self) -> float:
        """Where the point lies on the x axis: `ebn0_db`, or else `probability`."""
        level = self.probability if self.ebn0_db is None else self.ebn0_db
        return math.nan if level is None else level

    @property
    def fer(self) -> float:
        """The frame error rate. NaN with no errors: that is no rate, and `fer_high` bounds it."""
        return _ratio(self.frame_errors, self.frames) or math.nan

    @property
    def fer_low(self) -> float:
        """With `fer_high`, the exact (Clopper-Pearson) 95 % interval."""
        return _lower_limit(self.frame_errors, self.frames)

    @property
    def fer_high(self) -> float:
        """The upper end of the 95 % interval of `fer`. It holds with no errors too."""
        return _upper_limit(self.frame_errors, self.frames)

    @property
    def ber(self) -> float:
        """The bit error rate. NaN with no errors."""
        return _ratio(self.bit_errors, self.frames * self.counted_bits) or math.nan

    @property
    def ber_low(self) -> float:
        """With `ber_high`, an approximate 95 % interval that allows for errors in clusters."""
        return _lower_limit(*self._clusters())

    @property
    def ber_high(self) -> float:
        """The upper end of the 95 % interval of `ber`."""
        return _upper_limit(*self._clusters())

    @property
    def mean_iterations(self) -> float:
        """Of BP, on a frame."""
        return _ratio(self.total_iterations, self.frames)

    @property
    def frames_per_second(self) -> float:
        """Of one worker, with the noise and the counting."""
        return _ratio(self.frames, self.seconds)

    def _clusters(self) -> tuple[float, float]:
        """The errors and trials of a binomial with the bit errors' mean and variance."""
        if self.bit_errors == 0:
            return 0, self.frames  # for all we know, a wrong frame has every bit wrong
        if self.bit_errors_squared:
            size = self.bit_errors_squared / self.bit_errors
        else:
            size = _ratio(self.bit_errors, self.frame_errors)
        return self.bit_errors / size, self.frames * self.counted_bits / size


def _ratio(amount: float, base: float) -> float:
    return amount / base if base else math.nan


def _lower_limit(errors: float, trials: float) -> float:
    from scipy.special import betaincinv

    if errors == 0:
        return 0.0
    return float(betaincinv(errors, trials - errors + 1, (1 - CONFIDENCE) / 2))


def _upper_limit(errors: float, trials: float) -> float:
    from scipy.special import betaincinv

    if errors == trials:
        return 1.0
    return float(betaincinv(errors + 1, trials - errors, (1 + CONFIDENCE) / 2))
