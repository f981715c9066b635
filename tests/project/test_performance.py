# SPDX-License-Identifier: GPL-3.0-or-later
"""benchmarks/performance.py makes the tables of docs/performance.md. No timing is asserted."""

import re
import shutil
import subprocess
import sys

import pytest
from paths import BENCHMARKS, ROOT
from performance_tables import TABLE, rounded, with_tables

PAGE = ROOT / "docs" / "performance.md"


def labels(text):
    """For each table, its heading and the first cell of each row. The first names the machine."""
    tables = [table.splitlines() for table in TABLE.findall(text)]
    return [rows[0] for rows in tables], [row.split("|")[1] for rows in tables[1:] for row in rows]


def test_a_tiny_run_rewrites_the_tables_and_the_picture_and_nothing_else(tmp_path):
    page = tmp_path / PAGE.name
    shutil.copy(PAGE, page)
    options = ["--scale=0.001", "--rounds=1", "--no-peers", f"--write={page}"]
    printed = subprocess.check_output(
        [sys.executable, BENCHMARKS / "performance.py", *options], encoding="utf-8"
    )
    before, after = PAGE.read_text("utf-8"), page.read_text("utf-8")
    assert labels(printed) == labels(before)
    assert "\n".join(TABLE.findall(after)) == printed
    assert TABLE.split(after) == TABLE.split(before)
    assert re.search(r"^\| Frames/s( \| [\d,.]+){4} \|$", printed, re.MULTILINE)
    assert (tmp_path / "field.png").read_bytes().startswith(b"\x89PNG")


def test_a_page_with_another_table_is_refused():
    with pytest.raises(ValueError, match="headings"):
        with_tables("| Mine |\n|---|\n", ["| Machine |\n|---|\n"])


def test_figures_keep_two_digits():
    figures = [rounded(value) for value in (15_499_999, 204, 9.96, 2, 0.0694)]
    assert figures == ["15,000,000", "200", "10", "2.0", "0.069"]
