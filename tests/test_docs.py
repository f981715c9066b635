# SPDX-License-Identifier: GPL-3.0-or-later
"""The Python examples in the README and the docs run, and their links lead somewhere."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def run_examples(page):
    examples = re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL)
    assert examples
    exec("\n".join(examples), {})


def test_the_readmes_example_prints_what_it_says(capsys):
    run_examples(ROOT / "README.md")
    assert float(capsys.readouterr().out) == pytest.approx(0.002, abs=0.0005)


@pytest.mark.parametrize("page", ["blocks.md", "python.md"])
def test_examples_that_check_themselves(page):
    run_examples(ROOT / "docs" / page)


def test_links():
    links = [
        page.parent / target
        for page in PAGES
        for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text())
    ]
    assert set(PAGES[1:]) <= set(links)
    assert [link for link in links if not link.exists()] == []
