# SPDX-License-Identifier: GPL-3.0-or-later
"""LLRs as a plain sum over the points, and the textbook's error rates with no code."""

import numpy as np
from scipy import integrate, special, stats

#: With the number of their points.
NAMES = {"bpsk": 2, "qpsk": 4, "8psk": 8, "16qam": 16, "64qam": 64}


def gaussian(random, shape):
    """Complex, of variance 1."""
    return (random.normal(size=shape) + 1j * random.normal(size=shape)) / np.sqrt(2)


def plain_llrs(symbols, points, variance, gain=1):
    y, x = np.asarray(symbols, complex)[:, None], np.reshape(gain, (-1, 1)) * points.astype(complex)
    # -|y - x|^2, less the part that all points share
    logs = (2 * (y * x.conj()).real - abs(x) ** 2) / np.reshape(variance, (-1, 1))
    width = len(points).bit_length() - 1
    ones = [np.arange(len(points)) >> shift & 1 == 1 for shift in reversed(range(width))]
    llrs = [
        special.logsumexp(logs[:, one], 1) - special.logsumexp(logs[:, ~one], 1) for one in ones
    ]
    return np.transpose(llrs).ravel()


def assert_exact(found, true):
    assert (abs(found - true) <= np.maximum(0.02, 0.01 * abs(true))).all()


def gaussian_ber(name, ebn0):
    """Of the nearest point's bits, with a Gray code. Eb/N0 is a ratio."""
    q = stats.norm.sf
    if name in ("bpsk", "qpsk"):
        return q(np.sqrt(2 * ebn0))
    if name == "8psk":
        # Craig's integral gives the chance that the phase errs by more than an angle, either way.
        def beyond(angle):
            def density(t):
                return np.exp(-3 * ebn0 * np.sin(angle) ** 2 / np.sin(t) ** 2)

            return integrate.quad(density, 0, np.pi - angle)[0] / np.pi

        # One, two and three points away, the bits differ in 1, 2 and 2 on average; opposite, in 2.
        return (beyond(np.pi / 8) + beyond(3 * np.pi / 8)) / 3
    # Cho and Yoon, 2002
    step = np.sqrt(3 * np.log2(NAMES[name]) * ebn0 / (NAMES[name] - 1))
    weights = {"16qam": np.array([3, 2, -1]) / 4, "64qam": np.array([7, 6, -1, 0, 1, 0, -1]) / 12}
    return sum(weight * q((2 * i + 1) * step) for i, weight in enumerate(weights[name]))


def faded_ber(name, ebn0, k_factor=0):
    """The mean of that over the power of a Rician gain, which for K = 0 is Rayleigh's."""
    scale = 1 / (2 * (k_factor + 1))
    power = stats.ncx2(2, 2 * k_factor, scale=scale) if k_factor else stats.expon()
    logs = np.linspace(-16, 4, 400)
    gains = np.exp(logs)
    rates = [gaussian_ber(name, gain * ebn0) for gain in gains]
    return np.sum(rates * power.pdf(gains) * gains) * (logs[1] - logs[0])
