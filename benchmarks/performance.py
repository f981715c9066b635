# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures every speed that the manual gives, and prints the tables of docs/performance.md.

    .venv/bin/python benchmarks/performance.py
    .venv/bin/python benchmarks/performance.py --write docs/performance.md

Run it on an idle machine with two free cores. A machine's speed drifts, so each round runs
everything once, in turns. A speed is the median of the rounds, and a ratio is the median of the
rounds' ratios. Times are CPU times on one core, except those of two threads or workers, which
go by the clock. Where a virtual machine's host slows one core, those gain less.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import performance_tables
from field import CASES, OURS, Contest, install_peers
from field_plot import plot
from speed_targets import targets
from timing import missed, on_cores, print_rows
from tqdm import tqdm
from workloads import Workload, workloads


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "--write", type=Path, metavar="PAGE", help="replace its tables, and field.png beside it"
    )
    parser.add_argument("--check", action="store_true", help="also check the speeds' targets")
    parser.add_argument("--no-peers", action="store_true", help="leave out IT++ and ldpc")
    parser.add_argument("--rounds", type=int, default=5, help="the median of these counts")
    parser.add_argument("--scale", type=float, default=1, help="multiplies each input's length")
    arguments = parser.parse_args()
    if not (arguments.rounds > 0 and arguments.scale > 0):
        parser.error("--rounds and --scale must be above 0")
    if arguments.write and not arguments.write.is_file():
        parser.error(f"there is no page {arguments.write}")
    return arguments


def measure(rounds: int, scale: float, with_peers: bool) -> tuple[list[Contest], list[Workload]]:
    with tempfile.TemporaryDirectory() as folder, on_cores(1):
        contests = [Contest(case, Path(folder), scale, with_peers) for case in CASES]
        others = workloads(scale, Path(folder))
        for each in tqdm([*contests, *others] * rounds, leave=False, disable=None):
            each.run_round()
    return contests, others


def main() -> int:
    arguments = parse_arguments()
    machine = performance_tables.machine("" if arguments.no_peers else install_peers())
    contests, others = measure(arguments.rounds, arguments.scale, not arguments.no_peers)
    tables = [
        machine,
        performance_tables.default_decoder(contests),
        performance_tables.algorithms(contests),
        performance_tables.other_parts(others),
    ]
    print("\n".join(tables), end="", flush=True)
    if page := arguments.write:
        page.write_text(performance_tables.with_tables(page.read_text("utf-8"), tables), "utf-8")
        results = {each.case.title: each.decoders for each in contests}
        plot(results, set(OURS), page.with_name("field.png"))

    if not arguments.check:
        return 0
    return print_rows(
        f"{name}: {ratio:.3g}{missed({f'{least:.3g}': ratio >= least})}"
        for name, ratio, least in targets(contests, others)
    )


if __name__ == "__main__":
    sys.exit(main())
