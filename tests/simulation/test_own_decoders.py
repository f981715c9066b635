# SPDX-License-Identifier: GPL-3.0-or-later
"""A user's decoder in Python, as a function or as a subclass."""

import dataclasses
import functools
import pickle

import numpy as np
import pytest
from gnuradio import mbbp


def counts(point):
    return point.frames, point.frame_errors, point.bit_errors, point.ml_errors


class Clipping(mbbp.Decoder):
    def __init__(self, limit):
        super().__init__(mbbp.Code("golay24"), "bp")
        self.limit = limit

    def decode(self, soft):
        return super().decode(np.clip(soft, -self.limit, self.limit))


@pytest.mark.parametrize("count", ["message", "codeword"])
@pytest.mark.parametrize("workers", [1, 3])
def test_a_function_meets_the_same_frames(workers, count):
    code = mbbp.Code.from_layout("bch(15,7)", last_bit="parity", mask=0x1EEF)
    messages = np.arange(128)[:, None] >> np.arange(7) & 1
    symbols = 2.0 * code.encode(messages) - 1

    def correlate(llrs):
        best = (llrs @ symbols.T).argmax(axis=1)
        llrs[:] = 0  # They are its own.
        return messages[best]

    options = {"modulation": "8psk", "channel": "rayleigh", "workers": workers, "count": count}
    mine, ours = mbbp.simulate(code, [correlate, "ml"], 8, errors=500, **options)
    assert (mine.algorithm, mine.options) == ("correlate", "function correlate")
    assert counts(mine) == counts(ours) and mine.frames > 10_000


@pytest.mark.parametrize("count", ["message", "codeword"])
def test_a_subclasss_decode_is_what_runs(golay, count):
    patched = mbbp.Decoder(golay, "bp")
    patched.decode = Clipping(1).decode
    decoders = {"bp": "bp", "wide": Clipping(1e9), "tight": Clipping(1), "patched": patched}
    plain, wide, tight, same = mbbp.simulate(golay, decoders, 4, count=count, errors=300)
    for name in ("frames", "bit_errors", "undetected_errors", "total_iterations"):
        assert getattr(wide, name) == getattr(plain, name)
    assert tight.fer_low > 3 * plain.fer_high and counts(same) == counts(tight)
    assert tight.options.startswith("Clipping over bp")


def test_a_subclass_pickles_with_its_attributes():
    again = pickle.loads(pickle.dumps(Clipping(0.5)))
    assert (type(again), again.limit, again.algorithm) == (Clipping, 0.5, "bp")


def test_blocks_and_links_warn_that_they_cannot_call_it(golay):
    users = [mbbp.decoder_fb, mbbp.decoder_ff, mbbp.pdu_decoder, mbbp.fec_decoder, mbbp.Link]
    users += [user(mbbp.Decoder(golay)).set_decoder for user in users[:3]]
    for user in users:
        with pytest.warns(UserWarning, match="never call the decode of this Clipping"):
            user(Clipping(1))


@dataclasses.dataclass
class Slicer:
    threshold: float

    def __call__(self, llrs):
        return llrs[:, :12] > self.threshold


def slicing(threshold):
    return lambda llrs: llrs[:, :12] > threshold


@pytest.mark.parametrize(
    "make",
    [
        Slicer,
        Clipping,
        slicing,
        lambda value: functools.partial(lambda llrs, at: llrs[:, :12] > at, at=value),
        lambda value: eval(f"lambda llrs: llrs[:, :12] > {value}"),
    ],
)
def test_a_run_goes_on_only_with_the_same_function(tmp_path, make):
    def run(value, errors):
        return mbbp.simulate(
            "golay24", {"mine": make(value)}, 3, errors=errors, output=tmp_path / "a.csv"
        )

    run(1, 10)
    assert run(1, 20)[0].frame_errors == 20
    with pytest.raises(ValueError, match="another function"):
        run(2, 30)


@pytest.mark.parametrize(
    ("function", "error", "cause"),
    [
        (lambda llrs: llrs > 0, ValueError, r"mine must return messages of the shape \(8, 12\)"),
        (lambda llrs: llrs[:, :12], ValueError, "that mine returns must hold 0 and 1"),
        (lambda llrs: None, TypeError, "that mine returns must be an array"),
        (lambda llrs: 1 // 0, ZeroDivisionError, "by zero"),
    ],
)
def test_a_faulty_function_ends_the_run_with_the_cause(function, error, cause):
    with pytest.raises(error, match=cause):
        mbbp.simulate("golay24", {"auto": "auto", "mine": function}, 3)
