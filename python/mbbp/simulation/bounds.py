# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates in theory, for BPSK over AWGN. Each takes Eb/N0 in dB, in any shape."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..codes.code import Code
from ..support.arguments import real_array

Floats = NDArray[np.float64]


def uncoded_ber(ebn0_db: ArrayLike) -> Floats:
    """The bit error rate of BPSK with no code, Q(sqrt(2 Eb/N0)). Eb/N0 is in dB."""
    return _probability(_log_q(np.sqrt(2 * _linear(ebn0_db))))


def union_bound_fer(code: Code, ebn0_db: ArrayLike) -> Floats:
    """An upper bound on ML's frame error rate: the sum of A_w Q(sqrt(2 w R Eb/N0)), at most 1.

    Raises ValueError where the code's weight distribution cannot be listed.
    """
    return _union_bound(code, ebn0_db, per_bit=False)


def union_bound_ber(code: Code, ebn0_db: ArrayLike) -> Floats:
    """The union bound on ML's error rate for the bits of the codeword.

    Each term of `union_bound_fer` counts w / n times. A systematic cyclic code's message bits have
    that rate too.
    """
    return _union_bound(code, ebn0_db, per_bit=True)


def gallager_bound(code: Code, ebn0_db: ArrayLike) -> Floats:
    """An upper bound on ML's frame error rate, averaged over all codes of this n and k.

    It is the least exp(-n (E0(rho) - rho R)) for rho from 0 to 1, with R in nats.
    """
    # Every rho gives a bound, and on this grid the best is within 0.1 % of the least.
    rho = np.linspace(0, 1, 401, dtype=np.float64)
    snr = 2 * code.rate * _linear(ebn0_db)
    exponents = [np.max(_e0(rho, each) - rho * code.rate * math.log(2)) for each in snr.ravel()]
    return _probability(-code.n * np.reshape(exponents, snr.shape))


def normal_approximation(code: Code, ebn0_db: ArrayLike) -> Floats:
    """About the least frame error rate that any code of this n and k can have. It is no bound.

    It is Q((n C - k + log2(n) / 2) / sqrt(n V)), where C and V are the capacity and the dispersion
    of BPSK in Gaussian noise (Polyanskiy, Poor and Verdú, 2010).
    """
    snr = 2 * code.rate * _linear(ebn0_db)[..., None]
    z = np.linspace(-12, 12, 961)
    weights = np.exp(-(z**2) / 2) / np.exp(-(z**2) / 2).sum()
    # One bit, less the information density of a symbol whose noise is z.
    loss = np.logaddexp(0, -2 * snr - 2 * np.sqrt(snr) * z) / math.log(2)
    mean = loss @ weights
    dispersion = np.maximum((loss - mean[..., None]) ** 2 @ weights, 1e-100)
    margin = code.n * (1 - mean) - code.k + math.log2(code.n) / 2
    return _probability(_log_q(margin / np.sqrt(code.n * dispersion)))


def _e0(rho: Floats, snr: float) -> Floats:
    """Minus the logarithm of the integral of ((f(y|0)^s + f(y|1)^s) / 2)^(1/s), s = 1 / (1 + rho).

    Divided by the density of y, the integrand is a bounded function of the LLR's size. So it is
    a mean over the noise, to which the far tails add nothing.
    """
    from scipy.special import logsumexp

    z = np.linspace(-12, 12, 481)
    llr = np.abs(2 * snr + 2 * math.sqrt(snr) * z)
    log_weights = -(z**2) / 2 - logsumexp(-(z**2) / 2)
    power = 1 + rho[:, None]
    log_terms = power * np.log((1 + np.exp(-llr / power)) / 2) - np.log((1 + np.exp(-llr)) / 2)
    return np.asarray(-logsumexp(log_terms + log_weights, axis=1))


def _union_bound(code: Code, ebn0_db: ArrayLike, per_bit: bool) -> Floats:
    from scipy.special import logsumexp

    counts = {w: count for w, count in enumerate(code.weight_distribution()) if w and count}
    weights = np.array(list(counts))
    # In logarithms, since a long code's counts overflow a float.
    log_counts = np.array([math.log(count) for count in counts.values()])
    if per_bit:
        log_counts += np.log(weights / code.n)
    distances = np.sqrt(2 * code.rate * weights * _linear(ebn0_db)[..., None])
    return _probability(logsumexp(log_counts + _log_q(distances), axis=-1))


def _probability(logarithm: Floats) -> Floats:
    values: Floats = np.exp(np.minimum(logarithm, 0))
    return values


def _linear(ebn0_db: ArrayLike) -> Floats:
    levels = real_array("Eb/N0", ebn0_db).astype(np.float64)
    if not np.isfinite(levels).all():
        raise ValueError("Eb/N0 must be finite, in dB")
    return np.asarray(10 ** (levels / 10))


def _log_q(x: Floats) -> Floats:
    from scipy.special import log_ndtr

    return np.asarray(log_ndtr(-x))
