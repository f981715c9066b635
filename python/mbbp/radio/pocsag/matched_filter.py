# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps a class that an earlier release's pickles of a `Synchroniser` name."""


class MatchedFilter:
    """Holds the audio that such a synchroniser had not yet used."""
