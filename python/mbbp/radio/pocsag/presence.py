# SPDX-License-Identifier: GPL-3.0-or-later
"""Whether a codeword was sent at all. A decoder's confidence takes that for granted.

A bare carrier looks like codewords of all zeros or all ones. Such words count only where other
codewords stand in step on both sides, and two or more all-zero words in a row never count. In audio
that has passed through a capacitor they droop to nothing, so they are marked or withheld more often
than other words.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ..._packets import pattern_evidence, word_evidence
from ...support.arguments import Bits
from .odds import expit
from .protocol import IDLE, MESSAGE_BITS, SYNC, WORD_BITS, Floats, pocsag_code

Flags = NDArray[np.bool_]

#: How often words are idle, and how often a batch passes between POCSAG and something else.
_IDLE_SHARE = 0.3
_BREAK_RATE = 0.005

#: Besides noise, these may stand where words were due: a bare carrier, a preamble, a sync
#: word, or idle words that lost samples have shifted.
_INTRUDERS = np.array(
    [np.resize(pair, WORD_BITS) for pair in ((0, 0), (1, 1), (0, 1), (1, 0))]
    + [SYNC]
    + [np.roll(IDLE, shift) for shift in range(1, WORD_BITS)]
)
_INTRUDER_SHARE = 0.001

#: The most that one bit counts towards a break, since a click can turn any.
_SUREST_LLR = 3.5

#: Of random words, those that are within two bits of a codeword.
_CORRECTABLE_SHARE = (1 + 32 + 32 * 31 // 2) / 2 ** (WORD_BITS - MESSAGE_BITS)

#: The log odds of POCSAG that a run of flat words needs on each side. One codeword, which a
#: carrier's ragged end may happen to be, gives at most 5.7. Two give more, as does an idle word.
_VOUCHING_ODDS = 7

#: A run of flat words waits no longer than this for what follows it.
_MOST_WAITING_WORDS = 256


def as_idle_and_other(
    codewords: Bits, llr: Floats, confidence: Floats, surest: float = math.inf
) -> tuple[Floats, Floats]:
    """The log likelihoods of the two kinds of word against random bits, each times its share."""
    [idle] = pattern_evidence(llr, IDLE[None], surest)
    other = word_evidence(pocsag_code(), llr, codewords, confidence, surest)
    return idle + math.log(_IDLE_SHARE), other + math.log(1 - _IDLE_SHARE)


def _evidence(codewords: Bits, llr: Floats, confidence: Floats) -> Floats:
    """The log of how much likelier each word is as POCSAG than as anything else."""
    intruders = np.exp(pattern_evidence(llr, _INTRUDERS, _SUREST_LLR)).sum(axis=0)
    as_pocsag = np.exp(as_idle_and_other(codewords, llr, confidence, _SUREST_LLR)).sum(axis=0)
    # Half the time, wrong bits are taken to look as sure as right ones, as after a slicer.
    correctable = np.sum((2.0 * codewords - 1) * llr <= 0, axis=1) <= 2
    evidence = np.log((as_pocsag + correctable / _CORRECTABLE_SHARE) / 2)
    return np.asarray(evidence - np.log1p(_INTRUDER_SHARE * intruders))


def _handed_on(evidence: Floats, follows_sync: Flags) -> Floats:
    """For each word, the log odds of POCSAG from the words before it."""
    odds, handed = 0.0, []
    for own, is_fresh in zip(evidence.tolist(), follows_sync, strict=True):
        odds = -math.log(_BREAK_RATE) if is_fresh else odds
        handed.append(odds)
        stays = _BREAK_RATE + (1 - 2 * _BREAK_RATE) * (1 + math.tanh((odds + own) / 2)) / 2
        odds = math.log(stays / (1 - stays))
    return np.array(handed)


def _both_ways(evidence: Floats, follows_sync: Flags) -> tuple[Floats, Floats]:
    backward = _handed_on(evidence[::-1], np.zeros_like(follows_sync))[::-1]
    return _handed_on(evidence, follows_sync), backward


def _runs(flags: Flags) -> list[range]:
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return list(map(range, edges[::2], edges[1::2]))


def presence(codewords: Bits, llr: Floats, confidence: Floats, follows_sync: Flags) -> Floats:
    """For each word, the probability that a codeword was sent.

    One word says little about it, but signal and noise come in runs: this is the
    forward-backward algorithm for two states.

    The flat words, all zeros and all ones, are codewords, but a bare carrier gives them too.
    A run of them counts as sent if POCSAG in step stands on both sides. The result stops
    short of a run that is too near the end to tell; pass it again with the words that follow.
    """
    evidence = _evidence(codewords, llr, confidence)
    is_flat = (codewords == codewords[:, :1]).all(axis=1) & (confidence > 0.5)
    for run in _runs(is_flat & (codewords[:, 0] == 0)):
        is_flat[run] = len(run) == 1  # more are a carrier or padding, not as many addresses

    settled = len(evidence)
    if is_flat.any():
        others = np.where(is_flat, 0, evidence)
        forward, backward = _both_ways(others, follows_sync)
        before = np.where(follows_sync, np.inf, np.roll(others + forward, 1))
        after = np.append(others + backward, 0)
        for run in _runs(is_flat):
            if before[run.start] < _VOUCHING_ODDS:
                continue
            is_near_the_end = np.sum(~is_flat[run.stop :]) < 2
            if after[run.stop] >= _VOUCHING_ODDS:
                evidence[run] = _VOUCHING_ODDS
            elif is_near_the_end and len(evidence) - run.start <= _MOST_WAITING_WORDS:
                evidence[run] = 0
                settled = min(settled, run.start)
    return np.asarray(expit(evidence + sum(_both_ways(evidence, follows_sync))))[:settled]
