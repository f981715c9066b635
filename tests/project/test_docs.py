# SPDX-License-Identifier: GPL-3.0-or-later
"""The examples in the README and the docs run, and their links lead somewhere."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from paths import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def run_examples(page):
    examples = re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL)
    assert examples
    exec("\n".join(examples), {})


def test_the_readmes_example_prints_what_it_says(capsys):
    run_examples(ROOT / "README.md")
    assert float(capsys.readouterr().out) == pytest.approx(0.002, abs=0.0005)


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES[1:] if "```python" in page.read_text()],
    ids=lambda page: page.name,
)
def test_examples_that_check_themselves(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_examples(page)


def test_the_example_of_a_new_algorithm_compiles():
    source = re.search(r"```cpp\n(.*?)```", (ROOT / "docs/architecture.md").read_text(), re.DOTALL)
    command = [*shlex.split(os.environ.get("CXX", "c++")), "-std=c++17", "-fsyntax-only"]
    command += ["-Ilib", "-Iinclude", "-xc++", "-"]
    subprocess.run(command, input=source[1], text=True, cwd=ROOT, check=True)


# Not scripts/, which would install and build: CI runs those itself.
SESSIONS = [
    session
    for page in PAGES
    for session in re.findall(
        r"```console\n\$ ((?:mbbp|\.venv/bin/python) .*?)\n(.*?)```", page.read_text(), re.DOTALL
    )
]


@pytest.mark.parametrize(("command", "shown"), SESSIONS, ids=[command for command, _ in SESSIONS])
def test_a_command_prints_what_is_shown(command, shown):
    program, *arguments = shlex.split(command, comments=True)
    program = Path(sys.executable).with_name(Path(program).name)
    printed = subprocess.check_output([program, *arguments], cwd=ROOT, text=True)
    assert [line.rstrip() for line in printed.splitlines()] == shown.splitlines()


def test_the_manual_stays_short():
    """To make room, move internals and corner cases beside their code."""
    assert sum(len(page.read_text().split()) for page in PAGES[1:]) <= 24_000


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links():
    links = [
        (page.parent / target if target else page, anchor)
        for page in PAGES
        for target, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text())
    ]
    assert set(PAGES[1:]) | set(ROOT.glob("docs/*.png")) <= {target for target, _ in links}
    assert [target for target, _ in links if not target.exists()] == []
    assert [link for link in links if link[1] and link[1] not in anchors(link[0])] == []
