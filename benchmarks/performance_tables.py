# SPDX-License-Identifier: GPL-3.0-or-later
"""Makes the Markdown tables of docs/performance.md from what performance.py has measured."""

import os
import platform
import re
from collections.abc import Callable, Sequence
from importlib.metadata import version
from pathlib import Path

import numpy as np
from field import GR_FEC, OURS, THEIRS, Contest
from gnuradio import gr, mbbp  # type: ignore[attr-defined]
from timing import Tally
from workloads import Workload

TABLE = re.compile(r"(?:^\|.*\n)+", re.MULTILINE)
NOT_RUN = "n/a"


def table(heading: Sequence[str], *rows: Sequence[str]) -> str:
    first, *others = (f"| {' | '.join(row)} |\n" for row in (heading, *rows))
    return "".join([first, "|---" * len(heading) + "|\n", *others])


def rounded(value: float) -> str:
    """Keeps two digits, since a speed does not repeat to more."""
    value = float(f"{value:.2g}")
    return f"{value:,.0f}" if value >= 10 else f"{value:#.2g}"


def speed(tally: Tally | None) -> str:
    return rounded(tally.speed) if tally else NOT_RUN


def error_rate(tally: Tally | None) -> str:
    if tally is None:
        return NOT_RUN
    # With no errors, the rate is given as its 95 % upper bound.
    share = min((tally.frame_errors or 3) / tally.frames, 1)
    rate = np.format_float_scientific(share, precision=1, unique=False, exp_digits=1)
    return rate if tally.frame_errors else f"<{rate}"


def machine(peer_versions: str) -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    kernels = mbbp.Decoder(mbbp.Code("golay24")).instruction_set
    hardware = [model[1] if model else platform.machine(), f"{os.cpu_count()} cores", kernels]
    software = [
        platform.freedesktop_os_release()["PRETTY_NAME"],
        f"gr-mbbp {version('gr-mbbp')}",
        f"GNU Radio {gr.version()}",
        peer_versions,
    ]
    return table(["Machine", "Software"], [", ".join(hardware), ", ".join(filter(None, software))])


def default_decoder(contests: Sequence[Contest]) -> str:
    def variant(name: str) -> Callable[[Contest], str]:
        return lambda each: speed(each.variants.get(name))

    def speed_up(each: Contest) -> str:
        return rounded(each.variants["threads=2"].relative_to(each.variants["threads=1"]))

    rows: dict[str, Callable[[Contest], str]] = {
        "Eb/N0, dB": lambda each: f"{each.case.ebn0_db:g}",
        "FER": lambda each: error_rate(each.decoders["auto"]),
        "Frames/s": lambda each: speed(each.decoders["auto"]),
        "Times gr-fec's": lambda each: rounded(
            each.decoders["auto"].relative_to(each.decoders[GR_FEC])
        ),
        "Frames/s with AVX2": variant("avx2"),
        "Frames/s on pure noise": variant("noise"),
        "Frames/s with confidence": variant("confidence"),
        "Frames/s with soft output": variant("soft output"),
        "Share kept in a flowgraph": lambda each: (
            f"{each.variants['flowgraph'].relative_to(each.decoders['auto']):.0%}"
        ),
        "Gain from two threads": speed_up,
        "A lone frame, µs": lambda each: rounded(1e6 / each.variants["lone"].speed),
    }
    return table(
        ["Code", *(f"`{each.case.name}`" for each in contests)],
        *([label, *map(cell, contests)] for label, cell in rows.items()),
    )


def algorithms(contests: Sequence[Contest]) -> str:
    """Has the shortest code and the longest. The picture has all."""
    shown = contests[0], contests[-1]

    def row(label: str) -> list[str]:
        tallies = [each.decoders.get(label) for each in shown]
        cells = [cell(tally) for tally in tallies for cell in (error_rate, speed)]
        return [f"`{label}`" if label in OURS else label, *cells]

    heading = [text for each in shown for text in (f"`{each.case.name}` FER", "Frames/s")]
    return table(["Decoder", *heading], *map(row, [*OURS, *THEIRS]))


def other_parts(workloads: Sequence[Workload]) -> str:
    rows = ([each.part, each.input, f"{speed(each.tally)} {each.unit}"] for each in workloads)
    return table(["Part", "Input", "Speed"], *rows)


def with_tables(page: str, tables: Sequence[str]) -> str:
    """Replaces each table of a page by the one with the same heading."""
    by_heading = {each.partition("\n")[0]: each for each in tables}
    if [each.partition("\n")[0] for each in TABLE.findall(page)] != list(by_heading):
        raise ValueError("the page's tables must have the headings of those printed, in that order")
    return TABLE.sub(lambda found: by_heading[found[0].partition("\n")[0]], page)
