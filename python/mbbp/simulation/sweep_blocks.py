# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks that measure error-rate curves in a flowgraph."""

import dataclasses
import functools
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _blocks
from ..codes.code import Code
from ..radio.constellations import Constellation, constellation_points, modulation_name
from ..support.arguments import choice, real_number, whole_number
from ..support.text_file import FilePath
from .bound_curves import bounds_named
from .channels import checked_levels, fading_columns, fading_model
from .contenders import checked_labels
from .live_plot import live_plot
from .point import FLOWGRAPH, Point
from .result_file import ResultFile
from .run import DEFAULT_ERRORS, DEFAULT_FRAMES, blank_point
from .tally import why_stopped


class channel_cc(_blocks.channel_cc):
    """Fades complex symbols, and adds Gaussian noise at one level of Eb/N0 or at several in turn.

    An optional second output has each symbol's gain. Tags tell `demapper_cf` the noise, and
    `error_curve` the level. Levels that a curve reports to the port "finished" drop out.

    Args:
        ebn0_db: a level in dB, or a list of them.
        code_rate: k / n, with which Eb/N0 gives the noise on each symbol.
        constellation: it gives a symbol's energy and bits. A mapper's tags take its place.
        channel: "awgn", "rayleigh" or "rician".
        k_factor: for "rician", the power of the steady path over that of the others, 4 by default.
        fade_symbols: how many symbols each gain is held for. By default each has its own.
        doppler: in its place, the highest Doppler shift over the symbol rate.
        seed: the same seed gives the same noise and gains.
        samples_per_symbol: for a shaped signal, whose mean power must be that of the points.
        stretch: the symbols for which each level is held.
    """

    def __init__(
        self,
        ebn0_db: ArrayLike = 4,
        code_rate: float = 0.5,
        constellation: Constellation = "qpsk",
        channel: str = "awgn",
        *,
        k_factor: float | None = None,
        fade_symbols: int | None = None,
        doppler: float | None = None,
        seed: int = 0,
        samples_per_symbol: float = 1,
        stretch: int = 32768,
    ) -> None:
        super().__init__(
            checked_levels("awgn", ebn0_db, None),
            real_number("code_rate", code_rate),
            constellation_points(constellation).tolist(),
            fading_model(channel, k_factor, fade_symbols, doppler),
            whole_number("seed", seed, 0, 2**64 - 1),
            real_number("samples_per_symbol", samples_per_symbol),
            whole_number("stretch", stretch, 32, 2**40),
        )

    def set_ebn0_db(self, ebn0_db: ArrayLike) -> None:
        """Changes to another level in dB, or to a list of them."""
        self._set_ebn0_db(checked_levels("awgn", ebn0_db, None))

    def set_constellation(self, constellation: Constellation) -> None:
        """Changes to another constellation, unless a mapper's tags give it."""
        self._set_constellation(constellation_points(constellation).tolist())

    def set_channel(
        self,
        channel: str,
        k_factor: float | None = None,
        fade_symbols: int | None = None,
        doppler: float | None = None,
    ) -> None:
        """Changes to another kind of fading, or to none."""
        self._set_fading(fading_model(channel, k_factor, fade_symbols, doppler))


class error_curve(_blocks.error_curve):
    """Counts the errors of several decoders at each level of a `channel_cc`, and draws the curves.

    The first input has the message bits sent. Each further one has those of a decoder, with the
    channel's tags. The port "finished" names the levels that every decoder has finished.

    Args:
        code: a Code, or its name.
        labels: a name for each decoder.
        errors, frames: a point ends at whichever it reaches first. None is no limit.
        output: a .csv or .json result file, which is saved each second. It may replace one from an
            earlier flowgraph, but no other.
        stop_when_done: ends the flowgraph once every point has ended.
        align: finds each decoder's delay, as `error_rate_bf` does.
    """

    def __init__(
        self,
        code: Code | FilePath,
        labels: str | Iterable[str] = "decoder",
        *,
        errors: int | None = DEFAULT_ERRORS,
        frames: int | None = DEFAULT_FRAMES,
        output: FilePath | None = None,
        stop_when_done: bool = True,
        align: bool = False,
    ) -> None:
        self._code = code if isinstance(code, Code) else Code(code)
        blank = blank_point(self._code, errors, frames)
        self._blanks = [
            dataclasses.replace(
                blank, algorithm=label, counted_bits=self._code.k, options=FLOWGRAPH
            )
            for label in checked_labels([labels] if isinstance(labels, str) else labels)
        ]
        file = None if output is None else ResultFile(output)
        if file:
            file.take_over()
        super().__init__(
            self._code.k,
            len(self._blanks),
            blank.error_limit or 0,
            blank.frame_limit or 0,
            stop_when_done,
            align,
            functools.partial(_save, file, self._blanks) if file else None,
        )

    def points(self) -> list[Point]:
        """What has been counted so far, with every modulation and channel that the stream had."""
        return [_point(self._blanks, counted) for counted in self._points()]

    def qwidget(self, metric: str = "fer", bounds: Iterable[str] = ("union", "normal")) -> Any:
        """A Qt widget with the live curves of the present modulation and channel.

        The metric is "fer" or "ber". Of the bounds, which are those of `plot`, it shows all that
        apply.
        """
        choice("metric", metric, dict.fromkeys(["fer", "ber"]))

        def current() -> list[Point]:
            return [_point(self._blanks, each) for each in self._points() if each.is_current]

        return live_plot(current, self._code, metric, bounds_named(bounds))


def _point(blanks: list[Point], counted: _blocks.CurvePoint) -> Point:
    points = np.array(counted.constellation, np.complex64)
    point = dataclasses.replace(
        blanks[counted.decoder],
        ebn0_db=counted.ebn0_db,
        frames=counted.frames,
        frame_errors=counted.frame_errors,
        bit_errors=counted.bit_errors,
        bit_errors_squared=counted.bit_errors_squared,
        modulation=modulation_name(points) if len(points) else "unknown",
        seed=counted.seed,
        **fading_columns(counted.fading),
    )
    return dataclasses.replace(point, stopped=why_stopped(point))


def _save(
    file: ResultFile, blanks: list[Point], counted: list[_blocks.CurvePoint], has_stopped: bool
) -> None:
    if counted:
        (file.finish if has_stopped else file.checkpoint)(
            [_point(blanks, each) for each in counted]
        )
