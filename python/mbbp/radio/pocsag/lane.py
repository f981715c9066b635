# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps an earlier release's name for `SingleRateReceiver`, for programs and pickles."""

from .single_rate import SingleRateReceiver as Lane

__all__ = ["Lane"]
