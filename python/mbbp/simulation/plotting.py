# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws error-rate curves with their intervals and bounds."""

import io
import itertools
import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from ..codes.code import Code
from ..radio.constellations import MODULATIONS
from ..support.arguments import choice
from ..support.text_file import FilePath, write_bytes
from ..support.warning import printable
from .bound_curves import BOUNDS, Bound, bound_curve, bounds_named, can_draw
from .bounds import Floats
from .channels import CHANNELS
from .point import CONFIDENCE, Point

METRICS = {"fer": "Frame error rate", "ber": "Bit error rate", "iterations": "Iterations"}
IMAGE_SUFFIXES = (".png", ".svg", ".pdf")


# The first seven, Okabe and Ito's, suit the colour-blind. Markers tell curves apart in grey.
_COLOURS = (
    *("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"),
    *("#6A3D9A", "#8C510A", "#999933", "#B2182B"),
)
_MARKERS = ("o", "s", "^", "D", "P", "X", "<", ">")
_GREY = "0.35"

#: It marks the lines of our curves, so that a second call on the same axes takes other colours.
_CURVE = "error-rates"

#: A legend with more entries would hide the curves, so it goes beside them.
_MOST_ENTRIES_INSIDE = 10

#: What tells curves apart, and how a legend says it. It names only those that differ.
_FADING_TRAITS = {
    "k_factor": "K = {:g}",
    "fade_symbols": "fades of {} symbols",
    "doppler": "Doppler {:g}",
}
_TRAITS = {
    "code": "{}",
    "algorithm": "{}",
    "modulation": "{}",
    "channel": "{}",
    **_FADING_TRAITS,
    "count": "{} bits",
    "seed": "seed {}",
    "options": "{}",
}

#: BPSK goes without saying.
_MODULATION_TITLES = {name: each.title for name, each in MODULATIONS.items()} | {"bpsk": ""}

#: These are named only where nothing else tells two curves apart.
_MINOR_TRAITS = ("options", "seed")


def plot(
    points: Iterable[Point],
    path: FilePath | None = None,
    *,
    metric: str = "fer",
    bounds: Iterable[str] | None = None,
    title: str | None = None,
    code: Code | None = None,
    axes: Any = None,
) -> Any:
    """Draws a curve for each algorithm, and returns the Matplotlib axes.

    Args:
        path: a .png, .svg or .pdf file to write.
        metric: "fer" or "ber", with 95 % intervals, or "iterations".
        bounds: from "union", "gallager" and "normal" (FER), and "uncoded" (BER). The default is
            all that apply and can be computed, but for "normal", which is an approximation.
        title: the default names the code and the channel.
        code: for the bounds, where the points' name for it does not make it again.
        axes: existing axes to draw on. The legend has their labelled lines too.
    """
    from matplotlib.figure import Figure

    choice("metric", metric, METRICS)
    if path is not None:
        require_image_path(path)
    points = [point for point in points if point.frames]
    _require_drawable(points, metric)
    if bounds is None:
        usual = (name for name, bound in BOUNDS.items() if bound.is_default)
        bounds = [name for name in usual if can_draw(name, points, metric, code)]
    theory = {name: bound_curve(name, points, metric, code) for name in bounds_named(bounds)}
    if axes is None:
        axes = Figure(figsize=(5.4, 4.2), layout="constrained").add_subplot()

    axes.set_yscale("log")
    earlier = sum(line.get_gid() == _CURVE for line in axes.lines)
    styles = zip(itertools.cycle(_COLOURS), itertools.cycle(_MARKERS))
    draw = _draw_iterations if metric == "iterations" else _draw_rates
    for (label, curve), (colour, marker) in zip(
        _curves(points).items(), itertools.islice(styles, earlier, None), strict=False
    ):
        line = draw(axes, curve, metric, {"color": colour, "marker": marker, "markersize": 4.5})
        line.set(label=_literal(label), gid=_CURVE)
    _fit_limits(axes, metric)
    for name, (levels, values) in theory.items():
        _draw_bound(axes, BOUNDS[name], levels, values)
    for label, style in _keys(points, metric).items():
        _add_key(axes, label, style)
    _annotate(axes, points, metric, title)
    if path is not None:
        _save(axes.figure, Path(path))
    return axes


def require_image_path(path: FilePath) -> None:
    if Path(path).suffix.lower() not in IMAGE_SUFFIXES:
        raise ValueError(f"a plot's name must end in {', '.join(IMAGE_SUFFIXES)}, unlike {path}")
    if not Path(path).parent.is_dir():
        raise OSError(f"cannot write {path}, since its folder does not exist")


def _require_drawable(points: list[Point], metric: str) -> None:
    if not points:
        raise ValueError("there are no points to draw; let a simulation count some frames first")
    if len({point.ebn0_db is None for point in points}) > 1:
        raise ValueError("some points are by Eb/N0 and some by probability; draw them apart")
    if metric == "ber" and any(point.frame_errors and math.isnan(point.ber) for point in points):
        raise ValueError("the BER needs the columns bit_errors and ber; or draw the FER")
    if metric == "iterations" and not any(point.total_iterations for point in points):
        raise ValueError("these points have no iterations; draw the FER or the BER")


def _shared(points: list[Point], trait: str) -> Any:
    """The value that all the points have, or None."""
    values = {getattr(point, trait) for point in points}
    return values.pop() if len(values) == 1 else None


def _differs(points: list[Point], trait: str) -> bool:
    return len({getattr(point, trait) for point in points}) > 1


def _described(point: Point, traits: Iterable[str]) -> list[str]:
    values = {trait: getattr(point, trait) for trait in traits}
    return [_TRAITS[trait].format(value) for trait, value in values.items() if value is not None]


def _curves(points: list[Point]) -> dict[str, list[Point]]:
    traits = [trait for trait in _TRAITS if trait == "algorithm" or _differs(points, trait)]

    def places(named: list[str]) -> int:
        return len({(point.level, *(getattr(point, trait) for trait in named)) for point in points})

    for minor in _MINOR_TRAITS:
        others = [trait for trait in traits if trait != minor]
        if places(others) == places(traits):
            traits = others

    curves: dict[str, list[Point]] = {}
    for point in points:
        curves.setdefault(", ".join(_described(point, traits)), []).append(point)
    return {label: sorted(curve, key=lambda point: point.level) for label, curve in curves.items()}


def _column(points: list[Point], name: str) -> Floats:
    return np.array([getattr(point, name) for point in points], np.float64)


def _draw_rates(axes: Any, curve: list[Point], metric: str, style: dict[str, Any]) -> Any:
    levels, rates, low, high = (
        _column(curve, name) for name in ("level", metric, f"{metric}_low", f"{metric}_high")
    )
    seen = ~np.isnan(rates)
    (line,) = axes.plot(levels[seen], rates[seen], lw=1.2, **style)
    spread = np.abs([rates - low, high - rates])[:, seen]
    if seen.any():
        bars = {"ecolor": style["color"], "elinewidth": 0.8, "capsize": 2, "capthick": 0.8}
        axes.errorbar(levels[seen], rates[seen], spread, fmt="none", **bars)
    axes.plot(levels[~seen], high[~seen], **_upper_limit_style(style["color"]))
    return line


def _upper_limit_style(colour: str) -> dict[str, Any]:
    return {"color": colour, "marker": "v", "markerfacecolor": "none", "linestyle": "none"}


def _draw_iterations(axes: Any, curve: list[Point], _: str, style: dict[str, Any]) -> Any:
    levels = _column(curve, "level")
    mean, most = (_column(curve, name) for name in ("mean_iterations", "max_iterations"))
    axes.plot(levels, np.where(most > 0, most, np.nan), ":", lw=1, mfc="none", **style)
    return axes.plot(levels, np.where(mean > 0, mean, np.nan), lw=1.2, **style)[0]


def _keys(points: list[Point], metric: str) -> dict[str, dict[str, Any]]:
    """Legend entries for the marks that all curves share, with their styles."""
    if metric == "iterations":
        return {
            "mean": {"color": _GREY, "lw": 1.2},
            "maximum": {"color": _GREY, "lw": 1, "linestyle": ":"},
        }
    if all(point.frame_errors for point in points):
        return {}
    return {"no errors: upper limit": _upper_limit_style(_GREY)}


def _is_in_legend(axes: Any, label: str) -> bool:
    return label in axes.get_legend_handles_labels()[1]


def _draw_bound(axes: Any, bound: Bound, levels: Floats, values: Floats) -> None:
    """Not with axes.plot, or a later call would fit the y axis to it."""
    from matplotlib.lines import Line2D

    label = None if _is_in_legend(axes, bound.label) else bound.label
    style = {"linestyle": bound.dashes, "color": _GREY, "lw": 1, "zorder": 1}
    axes.add_artist(Line2D(levels, values, label=label, **style))
    axes.update_datalim([(levels[0], 1), (levels[-1], 1)], updatey=False)
    axes.autoscale_view(scaley=False)


def _add_key(axes: Any, label: str, style: dict[str, Any]) -> None:
    """A container draws nothing, but any legend on the axes shows it."""
    from matplotlib.container import ErrorbarContainer
    from matplotlib.lines import Line2D

    if not _is_in_legend(axes, label):
        axes.add_container(ErrorbarContainer((Line2D([], [], **style), (), ()), label=label))


def _fit_limits(axes: Any, metric: str) -> None:
    """Whole decades around what was measured. Bounds may leave the picture."""
    from matplotlib.ticker import LogLocator, NullFormatter

    least, most = axes.dataLim.intervaly
    bottom = 10.0 ** math.floor(math.log10(max(least, axes.dataLim.minposy)))
    top = max(10.0 ** math.ceil(math.log10(most)), 10 * bottom)
    axes.set_ylim(bottom, 1.5 * most if metric == "iterations" else top)
    axes.yaxis.set_major_locator(LogLocator(numticks=20))
    axes.yaxis.set_minor_locator(LogLocator(subs=range(2, 10), numticks=20))
    axes.yaxis.set_minor_formatter(NullFormatter())


def _annotate(axes: Any, points: list[Point], metric: str, title: str | None) -> None:
    channel = CHANNELS.get(_shared(points, "channel"))
    if points[0].ebn0_db is not None:
        axes.set_xlabel("$E_b/N_0$ (dB)")
    else:
        axes.set_xlabel(f"{channel.event if channel else 'Channel'} probability")
        levels = _column(points, "level")
        if 0 < 30 * levels.min() < levels.max():
            axes.set_xscale("log")

    notes = f", {100 * CONFIDENCE:g} % intervals" if metric != "iterations" else " per frame"
    count = _shared(points, "count")
    bits = f" ({count} bits)" if metric == "ber" and count else ""
    axes.set_ylabel(METRICS[metric] + _literal(bits) + notes)
    if title is None:
        modulation = _shared(points, "modulation")
        parts = [
            _shared(points, "code"),
            _MODULATION_TITLES.get(modulation, modulation),
            channel.title if channel else None,
            *_described(points[0], (it for it in _FADING_TRAITS if not _differs(points, it))),
        ]
        title = _literal(", ".join(filter(None, parts)))
    axes.set_title(title, fontsize="medium")
    axes.grid(which="major", color="0.82", linewidth=0.6)
    axes.grid(which="minor", color="0.93", linewidth=0.5)
    axes.set_axisbelow(True)

    place: dict[str, Any] = {"loc": "best"}
    if len(axes.get_legend_handles_labels()[1]) > _MOST_ENTRIES_INSIDE:
        place = {"loc": "upper left", "bbox_to_anchor": (1.01, 1), "borderaxespad": 0}
    axes.legend(fontsize="small", framealpha=0.9, **place)


def _literal(text: str) -> str:
    """Text from a file, which Matplotlib must not read as mathematics or as a hidden label."""
    return printable(text).replace("$", r"\$").lstrip("_")


def _save(figure: Any, path: Path) -> None:
    import matplotlib

    # Drawn first, so that a failure leaves an older picture whole.
    image = io.BytesIO()
    # Publishers refuse the Type 3 fonts that a PDF would have by default.
    with matplotlib.rc_context({"pdf.fonttype": 42}):
        figure.savefig(image, format=path.suffix[1:].lower(), dpi=200)
    try:
        write_bytes(path, image.getvalue())
    except OSError as error:
        raise OSError(f"cannot write {path}: {error.strerror}") from error
