# SPDX-License-Identifier: GPL-3.0-or-later
"""The paper's decoders, plainly and slowly, in double precision: the kernels' oracle.

Arrays have a leading axis of frames. An LLR is log P(1)/P(0).
"""

import numpy as np


def others(values, reduce, neutral):
    """For each edge on the last axis, the reduction over all the other edges."""
    alone = np.eye(values.shape[-1], dtype=bool)
    return reduce(np.where(alone, neutral, values[..., None, :]), axis=-1)


def sum_product(messages):
    # -tanh(L / 2) is P(0) - P(1), which multiplies when bits are added.
    product = others(-np.tanh(messages / 2), np.prod, 1)
    return -2 * np.arctanh(np.clip(product, -1 + 1e-15, 1 - 1e-15))


def min_sum(messages):
    scale = round(64 * min(0.875, 0.8 * (messages.shape[-1] / 8) ** -0.6)) / 64
    sign = -others(-np.sign(messages), np.prod, 1)
    return scale * sign * others(np.abs(messages), np.min, np.inf)


class Bp:
    """One BP decoder on one basis."""

    def __init__(self, basis, channel, rule, schedule):
        self.basis = basis
        self.checks = [np.flatnonzero(row) for row in basis]
        self.channel = channel
        self.rule = {"sum-product": sum_product, "min-sum": min_sum}[rule]
        self.layered = schedule == "layered"
        self.restart(joint=0)

    def restart(self, joint):
        self.posterior = self.channel + joint
        self.replies = [np.zeros((len(self.channel), len(bits))) for bits in self.checks]

    def iterate(self):
        self.extrinsic = np.zeros_like(self.channel)
        for i, bits in enumerate(self.checks):
            messages = self.posterior[:, bits] - self.replies[i]
            self.replies[i] = self.rule(messages)
            self.extrinsic[:, bits] += self.replies[i]
            if self.layered:
                self.posterior[:, bits] = messages + self.replies[i]
        self.posterior = self.channel + self.extrinsic
        self.word = (self.posterior > 0).astype(np.uint8)
        self.valid = ~(self.word @ self.basis.T % 2).any(axis=1)

    def keep(self, frames):
        self.channel, self.posterior = self.channel[frames], self.posterior[frames]
        self.replies = [replies[frames] for replies in self.replies]


def joint_llr(algorithm, extrinsic):
    """The exchange, from (decoders, frames, n) extrinsic LLRs."""
    sign = np.sign(extrinsic.sum(axis=0))
    active = np.sign(extrinsic) == sign
    magnitudes = np.where(active, np.abs(extrinsic), 0)
    if algorithm == "x-hr":
        return sign * magnitudes.max(axis=0)
    if algorithm == "x-ic":
        return sign * magnitudes.sum(axis=0)
    wrong = (active / (1 + np.exp(np.minimum(magnitudes, 700)))).sum(axis=0) / active.sum(axis=0)
    return sign * np.log((1 - wrong) / wrong)


def first_success(algorithm, bases, llr, iterations, rule, schedule, exchange_period):
    """Each decoder's word and validity, (decoders, frames, ...), when its frame stopped."""
    period = exchange_period if algorithm.startswith("x-") else 1
    decoders = [Bp(basis, llr, rule, schedule) for basis in bases]
    words = np.zeros((len(bases), *llr.shape), np.uint8)
    valid = np.zeros((len(bases), len(llr)), bool)
    spent = np.zeros(len(llr), int)

    running = np.arange(len(llr))
    for iteration in range(1, iterations + 1):
        for decoder in decoders:
            decoder.iterate()
        if iteration % period and iteration < iterations:
            continue
        words[:, running] = [decoder.word for decoder in decoders]
        valid[:, running] = [decoder.valid for decoder in decoders]
        spent[running] = iteration

        if algorithm.startswith("x-"):
            joint = joint_llr(algorithm, np.array([decoder.extrinsic for decoder in decoders]))
            for decoder in decoders:
                decoder.restart(joint)
        going_on = ~valid[:, running].any(axis=0)
        running = running[going_on]
        for decoder in decoders:
            decoder.keep(going_on)
        if not len(running):
            break
    return words, valid, spent


class Decoded:
    """What one of the paper's decoders may return. Where it picks at random, any pick."""

    def __init__(
        self,
        algorithm,
        bases,
        llr,
        *,
        iterations=100,
        rule="sum-product",
        schedule="flooding",
        exchange_period=10,
    ):
        llr = np.asarray(llr, np.float64)
        settings = (iterations, rule, schedule, exchange_period)
        if algorithm == "stacked":
            bases = [np.array(list(dict.fromkeys(map(tuple, np.vstack(bases)))))]
        if algorithm == "nx-s":
            runs = [first_success("bp", [basis], llr, *settings) for basis in bases]
            self.words = np.concatenate([run[0] for run in runs])
            valid = np.concatenate([run[1] for run in runs])
            self.iterations = np.max([run[2] for run in runs], axis=0)
        else:
            self.words, valid, self.iterations = first_success(algorithm, bases, llr, *settings)

        self.valid = valid.any(axis=0)
        self.eligible = valid == self.valid
        if algorithm == "nx-s":
            correlation = np.where(self.eligible, (self.words * llr).sum(axis=-1), -np.inf)
            self.eligible &= correlation == correlation.max(axis=0)

    def agrees_with(self, result):
        """For each frame."""
        same_word = ((self.words == result.codeword).all(axis=-1) & self.eligible).any(axis=0)
        return same_word & (self.valid == result.valid) & (self.iterations == result.iterations)
