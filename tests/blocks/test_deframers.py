# SPDX-License-Identifier: GPL-3.0-or-later
"""crc_repair and the deframers, beside the stock blocks whose place they take."""

import numpy as np
import pytest
from flowgraphs import Pieces, pdu, pdus_from, pdus_through
from fsk import shaped
from gnuradio import blocks, digital, mbbp
from packet_signals import ax25_audio, ax100_levels, hdlc_bits, line_levels

FRAMES = [np.random.default_rng(i).bytes(40) for i in range(200)]


def contents(pdus):
    return [bytes(values) for _, values in pdus]


@pytest.mark.parametrize("swap", [False, True])
def test_crc_repair_takes_what_the_stock_crc_append_sends(swap):
    append = digital.crc_append(*mbbp.Crc("crc-32").parameters, swap)
    [[(_, sent)]] = pdus_through(append, [FRAMES[0]], 1)
    intact = 24.0 * np.unpackbits(sent) - 12
    weak, lost = intact.copy(), intact.copy()
    weak[[5, 200, -1]] *= -0.1
    lost[:8] *= -1
    messages = [
        pdu(llr, np.float32, number=i) for i, llr in enumerate([intact, weak[:-1], weak, lost])
    ]
    block = mbbp.crc_repair(swap_endianness=swap)
    ok, fail = pdus_through(block, [FRAMES[0], *messages], 3, ("ok", "fail"))
    assert contents(ok) == [bytes(sent)] * 2
    sure = pytest.approx(1)
    assert [about for about, _ in ok + fail] == [
        {"number": 0, "repaired": False, "corrected": 0, "confidence": sure},
        {"number": 2, "repaired": True, "corrected": 3, "confidence": sure},
        {"number": 3, "repaired": False, "corrected": 0, "confidence": 0},
    ]
    block = mbbp.crc_repair(mbbp.Crc("crc-32"), swap_endianness=swap, discard_crc=True)
    assert contents(pdus_through(block, messages[2:3], 1, ("ok",))[0]) == FRAMES[:1]


@pytest.mark.parametrize("deviation", [0, 0.35])
def test_hdlc_deframer_in_the_place_of_the_stock_slicer_and_deframer(deviation):
    symbols = np.random.default_rng(1).normal(
        2.0 * hdlc_bits(FRAMES, between=2, after=9) - 1, deviation
    )
    source = blocks.vector_source_f(0.01 * symbols)
    stock = contents(
        pdus_from([source, digital.binary_slicer_fb(), digital.hdlc_deframer_bp(32, 500)])
    )
    source.rewind()
    ours = pdus_from([source, mbbp.hdlc_deframer(32, 500, nrzi=False)])
    assert set(stock) <= set(contents(ours)) <= set(FRAMES)
    assert len(ours) > 0.9 * len(FRAMES)
    assert len(stock) < 0.6 * len(FRAMES) or deviation == 0
    assert (
        set(stock) <= {bytes(values) for about, values in ours if not about["repaired"]}
        or deviation
    )


def test_hdlc_deframer_behind_the_stock_clock_recovery():
    audio = shaped(
        line_levels(hdlc_bits(FRAMES[:20], before=60, after=20), g3ruh=True), "gaussian", 5.002
    )
    clock = digital.symbol_sync_ff(digital.TED_GARDNER, 5, 0.02, 1, 1, 0.1)
    source = blocks.vector_source_f(np.random.default_rng(1).normal(audio, 0.2))
    assert contents(pdus_from([source, clock, mbbp.hdlc_deframer(g3ruh=True)])) == FRAMES[:20]


@pytest.mark.parametrize("sizes", [[1, 2, 700], [4_097]])
def test_both_deframers_on_audio_however_the_stream_is_cut(sizes):
    sent = FRAMES[:3]
    for block, audio, first in (
        (
            mbbp.hdlc_deframer(samples_per_symbol=8, tones=(1, 2200 / 1200)),
            ax25_audio(sent, 9600, 1200),
            120,
        ),
        (mbbp.ax100_deframer(8), np.concatenate([*map(ax100_levels, sent)]).repeat(8), 64),
    ):
        # The block leaves one item in its buffer.
        pdus = pdus_from([Pieces(audio, sizes, block, word=2), block])
        assert contents(pdus) == sent
        about = pdus[0][0]
        assert (about["repaired"], about["corrected"], about["confidence"]) == (
            False,
            0,
            pytest.approx(1, abs=1e-5),
        )
        assert (about["sample"], about["snr_db"] > 15) == (pytest.approx(8 * first, abs=3), True)


@pytest.mark.parametrize(
    ("make", "error", "reason"),
    [
        (lambda: mbbp.hdlc_deframer(20, 10), ValueError, "length_min must be from 1 to 10"),
        (
            lambda: mbbp.hdlc_deframer(length_max=10**6),
            ValueError,
            "length_max must be from 1 to 65536",
        ),
        (lambda: mbbp.hdlc_deframer(samples_per_symbol=0.5), ValueError, "must be from 1 to"),
        (
            lambda: mbbp.hdlc_deframer(samples_per_symbol=40, tones=(1200, 2200)),
            ValueError,
            "in cycles a symbol",
        ),
        (lambda: mbbp.hdlc_deframer(tones=1), TypeError, "mark, space"),
        (lambda: mbbp.hdlc_deframer(false_rate=1), ValueError, "above 0 and below 1"),
        (lambda: mbbp.ax100_deframer(np.nan), ValueError, "must be from 1 to"),
        (lambda: mbbp.crc_repair("crc-33"), ValueError, "unknown CRC"),
        (lambda: mbbp.crc_repair(32), TypeError, "a Crc or a name"),
    ],
)
def test_bad_arguments(make, error, reason):
    with pytest.raises(error, match=reason):
        make()
