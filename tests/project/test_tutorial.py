# SPDX-License-Identifier: GPL-3.0-or-later
"""The tutorial's flowgraph has the blocks and the error rates that its page gives."""

import re
from decimal import Decimal
from pathlib import Path

import pytest
import yaml
from command import printed_by
from compiler import INSTALLED_BLOCKS, compile_flowgraph, needs
from gnuradio import gr
from paths import ROOT
from scipy.stats import binom

FLOWGRAPH = ROOT / "examples" / "tutorial.grc"
PAGE = (ROOT / "docs" / "tutorial.md").read_text()
RATES = re.findall(r"^\| (\d) dB \| (\S+) \| (\S+) \|$", PAGE, re.MULTILINE)


def move_the_slider():
    from flowgraphs import wait_until
    from PyQt5.QtWidgets import QApplication
    from tutorial import tutorial

    application = QApplication([])
    flowgraph = tutorial()
    flowgraph.set_samp_rate(1e8)
    counters = (flowgraph.soft_errors, flowgraph.hard_errors)

    def count(ebn0_db, frames):
        flowgraph.set_ebn0_db(ebn0_db)
        wait_until(
            lambda: application.processEvents() or min(c.frames() for c in counters) > frames
        )

    flowgraph.start()
    for ebn0_db, _, _ in RATES:
        count(float(ebn0_db), 50_000)  # The buffers still hold frames with the last noise.
        count(float(ebn0_db), 200_000)
        print("FER", *(f"{counter.fer()} {counter.frames()}" for counter in counters))
    flowgraph.stop()
    flowgraph.wait()


def agrees(stated, measured, frames):
    """Whether a rate that rounds to the stated one gives that count, but for 1 run in a million."""
    rounding = 10.0 ** Decimal(stated).as_tuple().exponent / 2
    fewest = binom.ppf(1e-6, frames, float(stated) - rounding)
    most = binom.isf(1e-6, frames, float(stated) + rounding)
    return fewest <= measured * frames <= most


@needs("qtgui")
def test_the_error_rates_are_the_tutorials(tmp_path):
    compile_flowgraph(FLOWGRAPH, tmp_path)
    printed = printed_by(move_the_slider, tmp_path, timeout=200)
    assert len(RATES) == 3
    for (_, soft_stated, hard_stated), row in zip(
        RATES, re.findall(r"FER (.*)", printed), strict=True
    ):
        soft, soft_frames, hard, hard_frames = map(float, row.split())
        assert agrees(soft_stated, soft, soft_frames)
        assert agrees(hard_stated, hard, hard_frames)
        assert soft < hard


@needs("qtgui")
@pytest.mark.parametrize(
    ("part", "name", "others"),
    [(0, "tutorial", {"Variable"}), (1, "error_curves", set())],  # A new canvas has samp_rate.
)
def test_the_flowgraph_has_the_blocks_that_the_tutorial_adds(part, name, others):
    stock_blocks = Path(gr.prefix()) / "share" / "gnuradio" / "grc" / "blocks"
    titles = {}
    for path in [*stock_blocks.glob("*.block.yml"), *INSTALLED_BLOCKS.glob("*.block.yml")]:
        fields = dict(re.findall(r"^(id|label): (.*)", path.read_text(), re.MULTILINE))
        # Later versions of GNU Radio have two throttles.
        titles[fields["id"]] = fields.get("label", "").removesuffix(" (old)")

    tables = re.findall(r"\| Add \| Set \|\n.*\n((?:\|.*\n)+)", PAGE.split("## Part 2")[part])
    added = {row.split("|")[1].strip() for table in tables for row in table.splitlines()}
    blocks = yaml.safe_load((FLOWGRAPH.parent / f"{name}.grc").read_text())["blocks"]
    assert {titles[block["id"]] for block in blocks} == added | others
