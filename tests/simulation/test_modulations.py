# SPDX-License-Identifier: GPL-3.0-or-later
"""The simulator with other modulations and with fading, and the files of such runs."""

import dataclasses

import numpy as np
import pytest
from command import mbbp_command, one_line_error
from gnuradio import digital, mbbp
from plain_modem import NAMES, faded_ber, gaussian, gaussian_ber, plain_llrs


def assert_near(point, ber):
    """Within 4.5 deviations, of which the interval spans 4."""
    assert abs(point.ber - ber) < 4.5 * (point.ber_high - point.ber_low) / 4 < 0.1 * ber


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("k_factor", [None, 0, 5])
def test_uncoded_rates_are_the_textbooks(golay, name, k_factor):
    """Those are of the nearest point, which the LLRs' signs beat a little in stronger noise."""
    fading = {} if k_factor is None else {"channel": "rician", "k_factor": k_factor}
    levels = np.array([4, 8]) + {"8psk": 2, "16qam": 3, "64qam": 7}.get(name, 0) + 8 * bool(fading)
    for point in mbbp.simulate(golay, "uncoded", levels, modulation=name, errors=4000, **fading):
        ebn0 = 10 ** (point.ebn0_db / 10)
        assert_near(point, faded_ber(name, ebn0, k_factor) if fading else gaussian_ber(name, ebn0))


@pytest.mark.parametrize("memory", [{"fade_symbols": 3}, {"doppler": 0.05}])
def test_a_fades_length_leaves_the_uncoded_rate_alone(memory):
    options = {"modulation": "qpsk", "channel": "rayleigh", "errors": 20_000, **memory}
    (point,) = mbbp.simulate("bch(127,120)", "uncoded", 10, **options)
    assert_near(point, faded_ber("qpsk", 10))


@pytest.mark.parametrize("held", [1, 8])
def test_coded_rates_are_those_of_a_plain_simulation(held):
    """The words fill no whole symbols, and the points have neither energy 1 nor mean 0."""
    code, random = mbbp.Code("golay23"), np.random.default_rng(1)
    points = (3 * gaussian(random, 8)).astype(np.complex64)
    messages = random.integers(0, 2, (24_000, 12))
    sent = points[code.encode(messages).reshape(-1, 3) @ [4, 2, 1]]
    gains = gaussian(random, len(sent) // held).repeat(held)
    variance = np.mean(abs(points) ** 2) / (3 * code.rate * 10)
    received = gains * sent + np.sqrt(variance) * gaussian(random, len(sent))
    llrs = plain_llrs(received, points, variance, gains).reshape(-1, 23)
    plain = (mbbp.Decoder(code, "bp").decode(llrs).message != messages).any(axis=1).mean()
    options = {"modulation": points, "channel": "rayleigh", "fade_symbols": held}
    (point,) = mbbp.simulate(code, "bp", 10, errors=20_000, **options)
    assert point.fer == pytest.approx(plain, rel=4.5 / np.sqrt(24_000 * plain))


def untimed(points):
    return [dataclasses.replace(point, seconds=0) for point in points]


@pytest.mark.parametrize("name", ["rates.csv", "rates.json"])
def test_a_run_goes_on_only_with_the_same_signal(tmp_path, name):
    signal = {"modulation": digital.constellation_16qam(), "channel": "rician", "doppler": 1e-5}

    def run(errors, workers=1, output=tmp_path / name, **changes):
        options = {"errors": errors, "workers": workers, "output": output, **signal, **changes}
        return mbbp.simulate("golay23", "bp", [3, 5], **options)

    run(50)
    assert untimed(run(900)) == untimed(run(900, workers=3, output=None))
    assert untimed(mbbp.load_points(tmp_path / name)) == untimed(run(900))
    for change in ({"modulation": "16qam"}, {"k_factor": 3}, {"doppler": None}):
        with pytest.raises(ValueError, match=f"was made with {next(iter(change))}"):
            run(900, **change)


def test_files_with_and_without_a_modulation_can_be_joined(tmp_path):
    plain, faded = (tmp_path / name for name in ("plain.csv", "faded.csv"))
    mbbp_command("simulate", "golay24", "--ebn0", 2, "-o", plain)
    flags = ["--modulation", "8psk", "--channel", "rician", "--k-factor", 2.5, "--fade-symbols", 8]
    mbbp_command("simulate", "golay24", "--ebn0", 2, "-o", faded, *flags)
    assert "modulation" not in plain.read_text()
    (tmp_path / "all.csv").write_text(plain.read_text() + faded.read_text() + plain.read_text())
    points = mbbp.load_points(tmp_path / "all.csv")
    assert points == [mbbp.load_points(path)[0] for path in (plain, faded, plain)]
    assert mbbp.plot(points).get_legend_handles_labels()[1] == [
        "auto, bpsk, awgn",
        "auto, 8psk, rician, K = 2.5, fades of 8 symbols",
    ]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--doppler", 0.1], "awgn does not fade"),
        (["--channel", "bsc", "--modulation", "qpsk"], "bsc carries bits"),
        (["--channel", "rayleigh", "--doppler", 50], "divide the shift in Hz"),
    ],
)
def test_settings_that_do_not_fit_are_one_line(flags, cause):
    assert cause in one_line_error(mbbp_command("simulate", "golay24", *flags))
