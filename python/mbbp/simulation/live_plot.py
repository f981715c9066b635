# SPDX-License-Identifier: GPL-3.0-or-later
"""Error-rate curves in a Qt widget, which follows the counts."""

from collections.abc import Callable
from typing import Any

from ..codes.code import Code
from .bound_curves import can_draw
from .plotting import plot
from .point import Point

#: A drawing takes some 0.1 s from the decoders.
_REDRAW_MILLISECONDS = 700


def live_plot(
    current: Callable[[], list[Point]], code: Code, metric: str, bounds: list[str]
) -> Any:
    from matplotlib.backends.backend_qtagg import FigureCanvasQTAgg
    from matplotlib.backends.qt_compat import QtWidgets
    from matplotlib.figure import Figure

    # Matplotlib would make one, and end the process if there is no display.
    if QtWidgets.QApplication.instance() is None:
        raise ValueError("a live plot needs a QApplication; without a display, save the points")
    canvas: Any = FigureCanvasQTAgg(Figure(figsize=(7, 5), layout="constrained"))
    canvas.setMinimumSize(520, 320)  # It fits the window that a flowgraph first opens.
    shown: list[Point] | None = None

    def redraw() -> None:
        nonlocal shown
        points = _worth_showing(current())
        if points == shown:
            return
        shown = points
        canvas.figure.clear()
        if points:
            names = [name for name in bounds if can_draw(name, points, metric, code)]
            axes = canvas.figure.add_subplot()
            plot(points, metric=metric, bounds=names, code=code, axes=axes)
        else:
            canvas.figure.text(0.5, 0.5, "Waiting for frames with a channel's tags", ha="center")
        canvas.draw_idle()

    redraw()
    canvas.redraw_timer = canvas.new_timer(_REDRAW_MILLISECONDS, [(redraw, (), {})])
    canvas.redraw_timer.start()
    return canvas


def _worth_showing(points: list[Point]) -> list[Point]:
    """Each curve ends with its first upper limit past its last error. More would say nothing."""
    shown = []
    for label in dict.fromkeys(point.algorithm for point in points):
        curve = [point for point in points if point.algorithm == label]
        wrong = [place for place, point in enumerate(curve) if point.frame_errors]
        shown += curve[: max(wrong, default=-1) + 2]
    return shown
