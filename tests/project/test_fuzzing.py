# SPDX-License-Identifier: GPL-3.0-or-later
"""Short runs of the fuzzers over every reader of matrices, soft values and results."""

from fuzzing import fuzz
from resaving import resave


def test_damaged_files_are_read_or_refused():
    counts = fuzz(5000, seed=0)
    assert len(counts) == 6 and min(counts.values()) > 20


def test_a_file_that_is_saved_in_another_way_gives_the_same_values():
    resave(2000, seed=0)
