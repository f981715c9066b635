# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps a class that an earlier release's pickles of a `Synchroniser` name."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Clock:
    #: The time of the middle of a sync word, and from one bit to the next, in eighths of a bit.
    middle: float
    period: float
    polarity: float
