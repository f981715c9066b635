# SPDX-License-Identifier: GPL-3.0-or-later
"""A sweep in a flowgraph counts what the simulator does."""

import dataclasses

import numpy as np
import pytest
from flowgraphs import Chopper, run_to_the_end, source_of, tag, wait_until
from gnuradio import analog, gr, mbbp
from gnuradio import filter as filters
from scipy import stats


class Sweep(gr.top_block):
    """Each of the lists has blocks to put in at its place."""

    def __init__(
        self,
        channel,
        modulation="16qam",
        algorithms=("hard", "auto"),
        *,
        code="golay24",
        bits=(),
        shaping=(),
        symbols=(),
        llrs=(),
        feedback=True,
        **options,
    ):
        super().__init__()
        code = mbbp.Code(code)
        self.channel, self.mapper = channel, mbbp.mapper_bc(modulation)
        self.curve = mbbp.error_curve(code, algorithms, **options)
        self.extras = [bits, shaping, symbols, llrs]
        source, demapper = analog.random_uniform_source_b(0, 2, 7), mbbp.demapper_cf(modulation)
        soft = [demapper, *llrs]
        self.connect(source, mbbp.encoder_bb(code), *bits, self.mapper, *shaping, channel)
        self.connect(channel, *symbols, *soft)
        if not shaping:
            self.connect((channel, 1), (demapper, 1))
        self.connect(source, self.curve)
        for port, algorithm in enumerate(algorithms, 1):
            decoder = mbbp.decoder_fb(mbbp.Decoder(code, algorithm))
            self.connect(soft[-1], decoder, (self.curve, port))
        if feedback:
            self.msg_connect(self.curve, "finished", channel, "finished")

    def finish(self):
        run_to_the_end(self)
        assert self.curve.is_done()
        return self.curve.points()


def assert_agree(points, expected):
    """Each pair fails by chance once in 100,000 runs."""
    others = {(point.algorithm, point.level): point for point in expected}
    assert len(points) == len(others)
    for point in points:
        other = others[point.algorithm, point.level]
        table = [[each.frame_errors, each.frames - each.frame_errors] for each in (point, other)]
        assert stats.fisher_exact(table)[1] > 1e-5, (point, other)
        spread = np.hypot(point.ber_high - point.ber_low, other.ber_high - other.ber_low) / 4
        assert not abs(point.ber - other.ber) > 4.5 * spread, (point, other)
        for name in ("code", "channel", "modulation", "k_factor", "fade_symbols", "doppler"):
            assert getattr(point, name) == getattr(other, name)


@pytest.mark.parametrize("is_cut", [False, True])
@pytest.mark.parametrize("modulation", ["bpsk", "16qam"])
@pytest.mark.parametrize(
    "fading",
    [
        {},
        {"channel": "rayleigh"},
        {"channel": "rician", "k_factor": 2, "fade_symbols": 6},
        {"channel": "rayleigh", "doppler": 0.1},
    ],
    ids=str,
)
def test_the_curve_is_the_simulators(fading, modulation, is_cut):
    levels, algorithms = [3, 0, 2], ["hard", "bp", "auto"]
    cuts = {"bits": np.uint8, "symbols": np.complex64, "llrs": np.float32} if is_cut else {}
    choppers = {place: [Chopper(dtype, 999)] for place, dtype in cuts.items()}
    channel = mbbp.channel_cc(levels, 0.5, seed=3, stretch=1001 if is_cut else 32768, **fading)
    points = Sweep(channel, modulation, algorithms, errors=600, feedback=False, **choppers).finish()
    assert {(point.frame_errors, point.stopped) for point in points} == {(600, "errors")}
    expected = mbbp.simulate(
        "golay24", algorithms, levels, modulation=modulation, errors=3000, **fading
    )
    assert_agree(points, expected)


def test_without_feedback_the_counts_repeat_however_the_stream_is_cut():
    def counts(**choppers):
        channel = mbbp.channel_cc([1, 3], 12 / 23, channel="rayleigh", doppler=0.02, stretch=333)
        return Sweep(
            channel, "8psk", code="golay23", feedback=False, errors=300, **choppers
        ).finish()

    cut = counts(bits=[Chopper(np.uint8, 50)], symbols=[Chopper(np.complex64, 21)])
    assert cut == counts()


class Reverser(gr.sync_block):
    """An interleaver that leaves tags where they are."""

    def __init__(self, dtype):
        super().__init__("reverser", [dtype], [dtype])
        self.set_output_multiple(192)

    def work(self, inputs, outputs):
        outputs[0][:] = inputs[0].reshape(-1, 192)[:, ::-1].ravel()
        return len(outputs[0])


@pytest.mark.parametrize("kind", ["plain", "ours", "aligning", "foreign"])
def test_no_frame_of_a_noisy_level_counts_for_a_clean_one(golay, kind):
    """Our interleaver's block is five times the channel's margin, and the other's within it."""
    pairs = {
        "plain": ([], []),
        "ours": ([mbbp.interleaver_bb(golay, 50)], [mbbp.deinterleaver_ff(golay, 50)]),
        "aligning": ([mbbp.interleaver_bb(golay, 50)], [mbbp.deinterleaver_ff(golay, 50, True)]),
        "foreign": ([Reverser(np.uint8)], [Reverser(np.float32)]),
    }
    bits, llrs = pairs[kind]
    channel = mbbp.channel_cc([30, 6 if kind == "aligning" else -9], 0.5, stretch=2001)
    options = {"errors": None, "frames": 20_000, "align": kind == "aligning", "feedback": False}
    noisy, clean = Sweep(channel, "16qam", ["hard"], bits=bits, llrs=llrs, **options).finish()
    assert (clean.frames, clean.frame_errors, clean.stopped) == (20_000, 0, "frames")
    assert noisy.fer > 0.05


class TagLoser(gr.sync_block):
    """The stock Matrix Interleaver loses tags too, but by chance."""

    def __init__(self):
        super().__init__("loser", [np.float32], [np.float32])
        self.set_tag_propagation_policy(gr.TPP_DONT)

    def work(self, inputs, outputs):
        outputs[0][:] = inputs[0]
        for each in self.get_tags_in_window(0, 0, len(inputs[0])):
            if each.offset // 1000 % 5 > 1:
                self.add_item_tag(0, each)
        return len(inputs[0])


def test_lost_tags_put_no_frame_at_a_wrong_level():
    channel = mbbp.channel_cc([30, -9], 0.5, stretch=777)
    options = {"errors": None, "frames": 5000, "feedback": False}
    noisy, clean = Sweep(channel, "16qam", ["hard"], llrs=[TagLoser()], **options).finish()
    assert (noisy.fer > 0.9, clean.frame_errors) == (True, 0)


def test_finished_levels_drop_out():
    sweep = Sweep(mbbp.channel_cc([*range(-20, 0), 30], 0.5), frames=1e6)
    assert sweep.finish()[-1].frames == 10**6
    assert sweep.channel.nitems_written(0) < 1.5 * 6e6


def test_filters_may_stand_in_between(golay):
    taps = np.array(filters.firdes.root_raised_cosine(1, 4, 1, 0.35, 53))
    taps /= np.linalg.norm(taps)
    points = Sweep(
        mbbp.channel_cc([3, 4], 0.5, samples_per_symbol=4),
        "qpsk",
        shaping=[filters.interp_fir_filter_ccf(4, 2 * taps)],
        symbols=[filters.fir_filter_ccf(4, taps / 2)],
        llrs=[mbbp.word_sync_ff(golay)],
        algorithms=["bp"],
        errors=1500,
        feedback=False,
        align=True,
    ).finish()
    assert_agree(points, mbbp.simulate(golay, "bp", [3, 4], modulation="qpsk", errors=3000))


def test_a_running_sweep_takes_new_settings_and_a_reset(tmp_path):
    path, channel = tmp_path / "curves.json", mbbp.channel_cc([2, 3], 0.5)
    sweep = Sweep(channel, "qpsk", errors=500, stop_when_done=False, output=path)

    def wait_for(count):
        wait_until(lambda: [p.stopped for p in sweep.curve.points()] == ["errors"] * count)

    sweep.start()
    try:
        wait_for(4)
        sweep.mapper.set_constellation("64qam")
        wait_for(8)
        channel.set_ebn0_db(4)
        wait_for(10)
        wait_until(lambda: path.exists() and len(mbbp.load_points(path)) == 10)
        points = sweep.curve.points()
        sweep.curve.reset()
        wait_for(2)
    finally:
        sweep.stop()
        sweep.wait()
    for modulation, levels in (("qpsk", [2, 3]), ("64qam", [2, 3, 4])):
        expected = mbbp.simulate(
            "golay24", ["hard", "auto"], levels, modulation=modulation, errors=2000
        )
        assert_agree([point for point in points if point.modulation == modulation], expected)


@pytest.mark.parametrize("pause", ["lock unlock", "stop wait start"])
def test_the_counts_go_on_after_a_pause(golay, pause):
    interleavers = {"bits": [mbbp.interleaver_bb(golay)], "llrs": [mbbp.deinterleaver_ff(golay)]}
    sweep = Sweep(mbbp.channel_cc([3, 5], 0.5), "qpsk", errors=None, **interleavers)
    sweep.start()
    for frames in range(200_000, 1_000_000, 200_000):
        for method in pause.split():
            getattr(sweep, method)()
        wait_until(lambda at=frames: sum(point.frames for point in sweep.curve.points()) > at)
    sweep.stop()
    sweep.wait()
    assert_agree(
        sweep.curve.points(), mbbp.simulate(golay, ["hard", "auto"], [3, 5], modulation="qpsk")
    )


def test_the_counts_are_exact_and_any_tags_with_a_level_will_do(capfd):
    sent = np.random.default_rng(1).integers(0, 2, (40, 4), np.uint8)
    wrong = np.zeros_like(sent)
    wrong[[3, 5, 10, 12, 21, 25, 33]] = [1, 1, 0, 0]
    wrong[14] = 1
    tags = [tag(16, "ebn0_db", 1.5), tag(41, "ebn0_db", 7), tag(80, "ebn0_db", "end")]
    tags += [tag(120, "ebn0_db", 1.5), tag(132, "ebn0_db", 1.5), tag(1, "channel", "mine")]
    curve, flowgraph = mbbp.error_curve("hamming(7)", ["tagged", "bare"]), gr.top_block()
    decoded = (sent ^ wrong).ravel()
    for port, source in enumerate(
        [source_of(sent.ravel()), source_of(decoded, tags), source_of(decoded)]
    ):
        flowgraph.connect(source, (curve, port))
    run_to_the_end(flowgraph)
    counts = [dataclasses.astuple(point)[1:8] for point in curve.points()]
    assert counts == [("tagged", 1.5, None, 5 + 9, 2, 4, 8), ("tagged", 7, None, 9, 2, 6, 20)]
    said = "".join(capfd.readouterr())
    assert "nothing of input 2 is counted" in said and "input 1" not in said


def test_the_result_file_is_the_simulators_and_replaces_only_a_flowgraphs(tmp_path):
    path = tmp_path / "curves.csv"
    for modulation in ("qpsk", np.arange(8)):
        channel = mbbp.channel_cc([1, 2], 0.5, channel="rician", doppler=0.2, seed=5)
        points = Sweep(channel, modulation, output=path).finish()
        assert mbbp.load_points(path) == points
    title = mbbp.plot(mbbp.load_points(path)).get_title()
    assert title.startswith("golay24, 8 points ") and title.endswith("fading, K = 4, Doppler 0.2")
    with pytest.raises(ValueError, match="left as it is"):
        mbbp.simulate("golay24", "hard", 1, output=path)

    mbbp.simulate("golay24", "hard", 1, output=tmp_path / "simulated.csv")
    (tmp_path / "notes.csv").write_text("a,b\n1,2\n")
    for name in ("simulated.csv", "notes.csv"):
        with pytest.raises(ValueError, match="left as it is"):
            mbbp.error_curve("golay24", output=tmp_path / name)
    with pytest.raises(FileNotFoundError):
        mbbp.error_curve("golay24", output=tmp_path / "no" / "folder.csv")


def test_a_failed_save_is_logged_and_the_counts_stay(tmp_path, capfd):
    sweep = Sweep(mbbp.channel_cc(1, 0.5), output=tmp_path / "curves.csv")
    (tmp_path / "curves.csv").write_text("another run's")
    assert len(sweep.finish()) == 2
    assert "another program has changed" in "".join(capfd.readouterr())
    assert (tmp_path / "curves.csv").read_text() == "another run's"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"labels": []}, "at least one"),
        ({"labels": ["a", "a"]}, "twice"),
        ({"errors": 0}, "errors"),
    ],
)
def test_bad_arguments_name_the_cause(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        mbbp.error_curve("golay24", **arguments)
