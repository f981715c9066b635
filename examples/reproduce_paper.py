# SPDX-License-Identifier: GPL-3.0-or-later
"""Redoes the tables and figures of Hehn, Huber, Milenkovic and Laendner, "Multiple-Bases
Belief-Propagation Decoding of High-Density Cyclic Codes". docs/paper.md discusses the results.

Tables go to standard output, and each experiment's counts and plots to a folder. A run that
was cut goes on from there, and a full run goes on from a quick one.
"""

import argparse
import math
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from gnuradio import mbbp
from tqdm import tqdm

ERRORS = 400

#: A quick run counts this many times fewer errors, and frames.
QUICK = 5

#: The paper's names for the Golay code's families, with their ranks here.
GOLAY_FAMILIES = {"F1": 1, "F2": 3, "F3": 2}

EXCHANGING = ("x-pa", "x-hr", "x-ic")
ALL_MBBP = ("nx-s", "nx-fs", *EXCHANGING)


@dataclass(frozen=True)
class Figure:
    name: str
    metric: str = "ber"
    #: How the labels of its curves start. The default is all.
    curves: tuple[str, ...] = ("",)
    bounds: tuple[str, ...] = ()


@dataclass(frozen=True)
class Experiment:
    code: str
    #: By label.
    decoders: Mapping[str, str | mbbp.Decoder]
    levels: Sequence[float]
    #: The most for one point.
    frames: int
    figures: Sequence[Figure]
    channel: str = "awgn"


def named(*specs: str) -> dict[str, str]:
    return {spec: spec for spec in specs}


def on_each_family(*algorithms: str) -> dict[str, str]:
    return {
        f"{algorithm}, {family}": f"{algorithm}:family={rank}"
        for algorithm in algorithms
        for family, rank in GOLAY_FAMILIES.items()
    }


def with_rows(algorithm: str, *counts: int) -> dict[str, str]:
    return {f"{algorithm}, {rows} rows": f"{algorithm}:rows={rows}" for rows in counts}


def members_of_a_family() -> dict[str, mbbp.Decoder]:
    code = mbbp.Code("golay24")
    bases = code.bases(4, family=1)
    return {f"bp, cog {i}": mbbp.Decoder(code, "bp", bases=[H]) for i, H in enumerate(bases, 1)}


EXPERIMENTS = {
    "golay": Experiment(
        "golay24",
        on_each_family("bp", "nx-s", "nx-fs") | named("chase", "ml"),
        [2, 3, 4, 5, 6],
        10_000_000,
        [Figure("golay", curves=("bp", "nx", "ml"))],
    ),
    "golay-exchange": Experiment(
        "golay24",
        on_each_family(*EXCHANGING) | {"bp, F1": "bp", "ml": "ml"},
        [2, 3, 4, 5, 6],
        1_000_000,
        [Figure("golay-exchange")],
    ),
    "golay-erasures": Experiment(
        "golay24",
        on_each_family("bp", "nx-s") | named("ml"),
        [0.15, 0.2, 0.25, 0.3, 0.4],
        2_000_000,
        [Figure("golay-erasures", "fer")],
        channel="bec",
    ),
    "golay-cogs": Experiment(
        "golay24", members_of_a_family(), [3, 4, 5], 1_000_000, [Figure("golay-cogs")]
    ),
    "rows": Experiment(
        "bch(31,16)",
        with_rows("bp", 15, 20, 25, 31) | with_rows("nx-s", 15, 31),
        [2, 3, 4, 5],
        2_000_000,
        [Figure("rows")],
    ),
    "bch31": Experiment(
        "bch(31,16)",
        named("bp", "stacked", *ALL_MBBP, "chase", "ml"),
        [2, 3, 4, 5],
        1_000_000,
        [Figure("bch31", bounds=("union",))],
    ),
    "qr47": Experiment(
        "qr(47)",
        named("bp", *ALL_MBBP, "chase", "ml"),
        [1, 2, 3, 4, 5],
        400_000,
        [
            Figure("qr47", bounds=("union",)),
            Figure("qr47-gallager", "fer", ("bp", "nx-s", "ml"), ("union", "gallager")),
        ],
    ),
    "bch127": Experiment(
        "bch(127,64)",
        named("bp", *ALL_MBBP, "osd:order=1", "osd:order=2", "chase")
        # The paper's nx-s runs every basis to its end, which shows in the iterations alone.
        | {"nx-s": "nx-s:early_stop=false"},
        [3, 3.5, 4, 4.5, 5],
        100_000,
        [
            Figure("bch127", curves=("bp", *ALL_MBBP)),
            Figure("bch127-iterations", "iterations", ("bp", "nx")),
            Figure("bch127-rivals", "fer", ("bp", "nx-s", "osd", "chase"), ("gallager",)),
        ],
    ),
}


def print_table(title: str, header: Iterable[object], rows: Mapping[str, Iterable[object]]) -> None:
    lines = [[title, *map(str, header)], *([name, *map(str, row)] for name, row in rows.items())]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for name, *cells in lines:
        print(name.ljust(widths[0]), *map(str.rjust, cells, widths[1:]), sep="  ")
    print(flush=True)


def print_stopping_sets() -> None:
    for name in dict.fromkeys(experiment.code for experiment in EXPERIMENTS.values()):
        families = mbbp.Code(name).families()
        ranks = GOLAY_FAMILIES if name == "golay24" else {}
        labels = ranks or {f"{rank}": rank for rank in range(1, len(families) + 1)}
        columns = [families[rank - 1] for rank in labels.values()]
        rows = {f"cogs of weight {families[0].weight}": [len(each.cogs) for each in columns]}
        for size in list(families[0].stopping_sets)[-4:]:
            rows[f"stopping sets of size {size}"] = [each.stopping_sets[size] for each in columns]
        print_table(f"{name}: family", labels, rows)


def rate(point: mbbp.Point, metric: str) -> str:
    if point.frame_errors == 0:
        return f"<{point.fer_high:.1e}"
    return f"{getattr(point, metric):.2e}" + (f" ({point.frame_errors})" if metric == "fer" else "")


def level_at(curve: list[mbbp.Point], ber: float) -> str:
    """Where a curve crosses that BER, by interpolation."""
    seen = [point for point in reversed(curve) if point.bit_errors]
    logarithms, levels = np.log([point.ber for point in seen]), [point.level for point in seen]
    level = np.interp(math.log(ber), logarithms, levels, math.nan, math.nan)
    return "" if math.isnan(level) else f"{level:.2f}"


def print_results(name: str, experiment: Experiment, points: list[mbbp.Point]) -> None:
    curves = {label: [p for p in points if p.algorithm == label] for label in experiment.decoders}
    fer = {label: [rate(point, "fer") for point in curve] for label, curve in curves.items()}
    ber = {label: [rate(point, "ber") for point in curve] for label, curve in curves.items()}
    levels = [f"{level:g}" for level in experiment.levels]
    if experiment.channel != "awgn":
        print_table(f"{name}: FER (errors) at p", levels, fer)
        return

    bound = mbbp.gallager_bound(mbbp.Code(experiment.code), experiment.levels)
    fer["Gallager bound"] = [f"{value:.2e}" for value in bound]
    print_table(f"{name}: FER (errors) at dB", levels, fer)
    for label, curve in curves.items():
        ber[label] += [level_at(curve, 1e-3), level_at(curve, 1e-4)]
    print_table(f"{name}: BER at dB", [*levels, "dB at 1e-3", "dB at 1e-4"], ber)
    for figure in experiment.figures:
        if figure.metric == "iterations":
            iterations = {
                label: [f"{point.mean_iterations:.1f} ({point.max_iterations})" for point in curve]
                for label, curve in curves.items()
                if label.startswith(figure.curves)
            }
            print_table(f"{name}: iterations (most) at dB", levels, iterations)


def run(name: str, experiment: Experiment, arguments: argparse.Namespace) -> None:
    share = QUICK if arguments.quick else 1
    in_db = experiment.channel == "awgn"
    total = len(experiment.decoders) * len(experiment.levels)
    with tqdm(desc=name, total=total, unit="point", leave=False, disable=None) as bar:
        points = mbbp.simulate(
            experiment.code,
            experiment.decoders,
            experiment.levels if in_db else None,
            probability=None if in_db else experiment.levels,
            channel=experiment.channel,
            errors=ERRORS // share,
            frames=experiment.frames // share,
            count="codeword",  # as the paper counts
            workers=arguments.workers,
            scheduler=arguments.scheduler,
            output=arguments.folder / f"{name}.csv",
            progress=lambda now: bar.update(sum(p.stopped != "unfinished" for p in now) - bar.n),
        )
    print_results(name, experiment, points)
    for figure in experiment.figures:
        shown = [point for point in points if point.algorithm.startswith(figure.curves)]
        path = arguments.folder / f"{figure.name}.{arguments.format}"
        mbbp.plot(shown, path, metric=figure.metric, bounds=figure.bounds)


def main() -> None:
    parts = ["stopping-sets", *EXPERIMENTS]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help=f"count {QUICK} times fewer errors")
    parser.add_argument("--only", nargs="+", choices=parts, default=parts, metavar="PART")
    parser.add_argument("--folder", type=Path, default=Path("paper"), help="(default: paper)")
    parser.add_argument("--format", choices=["png", "svg", "pdf"], default="png")
    parser.add_argument("--workers", type=int, help="cores to use (default: all)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    parser.epilog = f"The parts are {', '.join(parts)}."
    arguments = parser.parse_args()
    try:
        arguments.folder.mkdir(parents=True, exist_ok=True)
        for name in arguments.only:
            if name in EXPERIMENTS:
                run(name, EXPERIMENTS[name], arguments)
            else:
                print_stopping_sets()
    except (ValueError, OSError) as error:
        sys.exit(f"{parser.prog}: {error}")
    except KeyboardInterrupt:
        sys.exit(f"{parser.prog}: interrupted; the same command goes on")


if __name__ == "__main__":
    main()
