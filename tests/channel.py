# SPDX-License-Identifier: GPL-3.0-or-later
"""Random codewords over BPSK and Gaussian noise."""

import numpy as np

PAPER_CODES = ["golay24", "bch(31,16)", "qr(47)", "bch(127,64)"]
PAPER_ALGORITHMS = ["bp", "stacked", "nx-s", "nx-fs", "x-pa", "x-hr", "x-ic"]
ALGORITHMS = [*PAPER_ALGORITHMS, "cascade"]


def transmit(code, ebn0_db, frames, seed=1):
    """The codewords sent, and the true LLRs received."""
    random = np.random.default_rng(seed)
    words = code.encode(random.integers(0, 2, (frames, code.k), dtype=np.uint8))
    variance = 1 / (2 * code.rate * 10 ** (ebn0_db / 10))
    noise = random.standard_normal(words.shape, dtype=np.float32) * np.float32(variance**0.5)
    return words, (2 * words.astype(np.float32) - 1 + noise) * np.float32(2 / variance)


def frame_errors(result, words):
    return int((result.codeword != words).any(axis=-1).sum())


def all_codewords(code):
    return code.encode(np.arange(1 << code.k)[:, None] >> np.arange(code.k) & 1)


def assert_same(result, expected, frames=...):
    """Every field of `result` equals that of those frames of `expected`."""
    for field, values in vars(expected).items():
        np.testing.assert_array_equal(getattr(result, field), values[frames], err_msg=field)
