# SPDX-License-Identifier: GPL-3.0-or-later
"""What a plot shows."""

import dataclasses

import numpy as np
import pytest
from gnuradio import mbbp
from paths import FIXTURES

SAVED = FIXTURES / "error_rates_1.csv"


@pytest.fixture
def points():
    return mbbp.load_points(SAVED)[:3]


def changed(points, **changes):
    return [dataclasses.replace(point, **changes) for point in points]


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


@pytest.mark.parametrize("metric", ["fer", "ber"])
def test_rates_have_intervals_and_no_errors_an_upper_limit(points, metric):
    axes = mbbp.plot(points[::-1], metric=metric, bounds=[])
    *seen, clean = points
    curve, *_, limit = axes.lines
    assert curve.get_xydata().tolist() == [[each.level, getattr(each, metric)] for each in seen]
    assert limit.get_xydata().tolist() == [[13, clean.fer_high]]
    (bars,) = axes.collections
    expected = [[getattr(each, f"{metric}_{end}") for end in ("low", "high")] for each in seen]
    np.testing.assert_allclose(np.array(bars.get_segments())[:, :, 1], expected)
    assert legend(axes) == ["bp:rule=min-sum", "no errors: upper limit"]
    assert axes.get_ylim() == pytest.approx((1e-6, 1))
    assert axes.get_title() == "golay24, AWGN"


def test_iterations_have_a_mean_and_a_maximum(points):
    most, mean = mbbp.plot(points, metric="iterations").lines
    assert list(most.get_ydata()) == [point.max_iterations for point in points]
    assert list(mean.get_ydata()) == [point.total_iterations / point.frames for point in points]


def test_bounds_are_drawn_where_they_apply(points, golay):
    points = points[:2]
    axes = mbbp.plot(points)
    assert legend(axes)[1:] == ["union bound", "Gallager bound"]
    for line, bound in zip(
        axes.lines[-2:], [mbbp.union_bound_fer, mbbp.gallager_bound], strict=True
    ):
        np.testing.assert_allclose(line.get_ydata(), bound(golay, line.get_xdata()))
    assert legend(mbbp.plot(points, metric="ber"))[1:] == ["union bound", "uncoded BPSK"]
    assert legend(mbbp.plot(changed(points, code="bch(127,64)")))[1:] == ["Gallager bound"]
    assert legend(mbbp.plot(changed(points, code="mine")))[1:] == []
    assert len(legend(mbbp.plot(changed(points, code="mine"), code=golay))) == 3
    assert legend(mbbp.plot(changed(points, channel="rayleigh")))[1:] == []


def test_the_legend_names_what_differs(points):
    one = changed(points[:1], algorithm="bp")

    def labels(**changes):
        return legend(mbbp.plot(one + changed(one, **changes), bounds=[]))

    assert labels(code="qr(47)", seed=5) == ["golay24, bp", "qr(47), bp"]
    assert labels(seed=5) == ["bp, seed 1", "bp, seed 5"]
    assert labels(seed=5, ebn0_db=3) == ["bp"]
    assert labels(count="codeword") == ["bp, message bits", "bp, codeword bits"]
    assert labels(options="bp:seed=9")[1] == "bp, bp:seed=9"


@pytest.mark.parametrize(
    ("suffix", "start"), [(".png", b"\x89PNG"), (".SVG", b"<?xml"), (".pdf", b"%PDF")]
)
def test_each_kind_of_image_is_written(points, tmp_path, suffix, start):
    path = tmp_path / f"curve{suffix}"
    mbbp.plot(changed(points[2:], algorithm=r"_$\odd$"), path)
    assert path.read_bytes().startswith(start)
    assert b"/Type3" not in path.read_bytes()


def test_probabilities_have_their_own_axis(points):
    erased = changed(points[:1], channel="bec", ebn0_db=None, probability=0.3)
    assert mbbp.plot(erased).get_xlabel() == "Erasure probability"
    assert mbbp.plot(erased + changed(erased, probability=0.001)).get_xscale() == "log"
    with pytest.raises(ValueError, match="draw them apart"):
        mbbp.plot(erased + points)


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [
        ({"frames": 0}, {}, "no points"),
        ({}, {"path": "a.jpg"}, "must end in .png"),
        ({}, {"metric": "ser"}, "choose from fer"),
        ({}, {"metric": "ber", "bounds": "gallager"}, "for the metric fer"),
        ({"channel": "rayleigh"}, {"bounds": ["union"]}, "for the channel awgn"),
        ({"code": "bch(127,64)"}, {"bounds": ["union"]}, "cannot draw the union bound"),
        ({"counted_bits": 0}, {"metric": "ber"}, "needs the columns"),
        ({"total_iterations": 0}, {"metric": "iterations"}, "no iterations"),
    ],
)
def test_what_cannot_be_drawn_is_refused(points, changes, options, message):
    with pytest.raises(ValueError, match=message):
        mbbp.plot(changed(points, **changes), **options)


def test_a_users_legend_keeps_our_entries(points):
    axes = mbbp.plot(points, bounds=["union", "normal"])
    ours = legend(axes)
    assert ours[1:] == ["union bound", "normal approximation", "no errors: upper limit"]
    axes.plot([1, 2], [0.1, 0.01], label="mine")
    axes.legend()
    assert sorted(legend(axes)) == sorted([*ours, "mine"])


def test_a_second_plot_on_the_same_axes_adds_to_the_first(points):
    axes = mbbp.plot(points)
    limits, first = axes.get_ylim(), legend(axes)
    mbbp.plot(changed(points, algorithm="other"), axes=axes)
    assert sorted(legend(axes)) == sorted([*first, "other"]) and axes.get_ylim() == limits
    assert len({line.get_color() for line in axes.lines if line.get_marker() in "os"}) == 2


def test_the_bounds_of_bpsk_hold_for_qpsk_alone(points):
    axes = mbbp.plot(changed(points[:2], modulation="qpsk"))
    assert (len(legend(axes)), axes.get_title()) == (3, "golay24, QPSK, AWGN")
    assert len(legend(mbbp.plot(changed(points[:2], modulation="16qam")))) == 1
