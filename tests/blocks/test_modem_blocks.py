# SPDX-License-Identifier: GPL-3.0-or-later
"""The mapper and the demapper, and its estimate of the level and the noise."""

import numpy as np
import pytest
from flowgraphs import Chopper, Pieces, run_to_the_end, source_of, tag, through, wait_until
from gnuradio import analog, blocks, digital, gr, mbbp
from plain_modem import NAMES, gaussian

random_bits = np.random.default_rng(1).integers(0, 2, 30_001, np.uint8)


def noisy(name, count, variance, seed=1):
    random = np.random.default_rng(seed)
    sent = random.choice(mbbp.constellation_points(name), count)
    return (sent + np.sqrt(variance) * gaussian(random, count)).astype(np.complex64)


def demapped(symbols, block, gains=None):
    flowgraph, sink = gr.top_block(), blocks.vector_sink_f()
    flowgraph.connect(source_of(symbols.astype(np.complex64)), block, sink)
    if gains is not None:
        flowgraph.connect(source_of(gains.astype(np.complex64)), (block, 1))
    run_to_the_end(flowgraph)
    return np.array(sink.data(), np.float32)


@pytest.mark.parametrize("name", NAMES)
def test_words_that_fill_no_whole_symbols_all_arrive(name):
    code, messages = mbbp.Code("golay23"), random_bits[: 12 * 501]
    chain = [mbbp.encoder_bb(code), mbbp.mapper_bc(name), mbbp.channel_cc(25, code.rate)]
    chain += [mbbp.demapper_cf(), mbbp.decoder_fb(mbbp.Decoder(code))]
    np.testing.assert_array_equal(through(messages, *chain, dtype=np.uint8)[0], messages)


def test_the_mapper_sends_what_the_stock_encoder_does():
    stock = digital.constellation_16qam()
    theirs = [blocks.pack_k_bits_bb(4), digital.constellation_encoder_bc(stock)]
    np.testing.assert_array_equal(
        through(random_bits[:4000] | 6, mbbp.mapper_bc(stock), dtype=np.complex64)[0],
        through(random_bits[:4000], *theirs, dtype=np.complex64)[0],
    )


def test_tags_move_with_their_symbols_and_lengths_are_rescaled():
    tags = [tag(0, "packet_len", 24), tag(24, "packet_len", 48), tag(29, "note", "x")]
    chain = [mbbp.mapper_bc("8psk"), mbbp.demapper_cf("8psk", 0.1)]
    found = through(source_of(random_bits[:72], tags), chain[0], dtype=np.complex64)[1]
    assert found[1:] == [(0, "packet_len", 8), (8, "packet_len", 16), (9, "note", "x")]
    found = through(source_of(random_bits[:72], tags), *chain, dtype=np.float32)[1]
    assert found[1:] == [(0, "packet_len", 24), (24, "packet_len", 48), (27, "note", "x")]


def test_no_bit_is_lost_when_the_modulation_changes():
    mapper, demapper, sink = mbbp.mapper_bc(), mbbp.demapper_cf(), blocks.vector_sink_f()
    channel, flowgraph = mbbp.channel_cc(40, 1), gr.top_block()
    source = blocks.vector_source_b(random_bits, True)
    flowgraph.connect(source, blocks.throttle(1, 3e6), mapper, channel, demapper, sink)
    flowgraph.start()
    for name in ["64qam", "bpsk", "8psk", "16qam"]:
        sent = mapper.nitems_read(0)
        wait_until(lambda sent=sent: mapper.nitems_read(0) > sent + 100_000)
        for block in (demapper, channel, mapper):
            block.set_constellation(name)
    wait_until(lambda: sum(str(each.key) == "constellation" for each in sink.tags()) == 5)
    flowgraph.stop()
    flowgraph.wait()
    found = np.array(sink.data()) > 0
    np.testing.assert_array_equal(found, np.resize(random_bits, len(found)))


def test_without_a_mapper_the_demappers_own_settings_change():
    symbols, demapper = noisy("8psk", 500, 0.1), mbbp.demapper_cf("bpsk")
    demapped(symbols, demapper)
    demapper.set_constellation("8psk")
    demapper.set_noise_variance(0.2)
    np.testing.assert_array_equal(demapped(symbols, demapper), mbbp.demap(symbols, "8psk", 0.2))


def test_a_number_goes_before_the_tags_and_those_before_an_estimate():
    symbols = noisy("16qam", 3000, 0.02)
    tags = [tag(0, "noise_variance", 0.5), tag(1001, "noise_variance", 0.25)]
    tags += [
        tag(9, "noise_variance", "?"),
        tag(10, "noise_variance", -1),
        tag(11, "constellation", 4),
    ]

    def llrs(*arguments):
        block = mbbp.demapper_cf("16qam", *arguments)
        return through(source_of(symbols, tags), block, dtype=np.float32)[0], block

    parts = [mbbp.demap(symbols[:1001], "16qam", 0.5), mbbp.demap(symbols[1001:], "16qam", 0.25)]
    np.testing.assert_array_equal(llrs()[0], np.concatenate(parts))
    np.testing.assert_array_equal(llrs(0.1)[0], mbbp.demap(symbols, "16qam", 0.1))
    assert llrs(None, True)[1].noise_variance() == pytest.approx(0.02, rel=0.15)


@pytest.mark.parametrize(("channel", "warnings"), [("awgn", 0), ("rayleigh", 1)])
def test_a_forgotten_gain_is_logged_once(channel, warnings, capfd):
    chain = [mbbp.mapper_bc(), mbbp.channel_cc(channel=channel, stretch=1000), mbbp.demapper_cf()]
    through(random_bits, *chain, dtype=np.float32)
    assert "".join(capfd.readouterr()).count('"gain" is not connected') == warnings


@pytest.mark.parametrize("sizes", [[1], [255, 3], [257, 1000, 2]])
def test_the_estimate_does_not_depend_on_the_cuts(sizes):
    symbols = np.concatenate([noisy("16qam", 1500, 0.1), 9 * noisy("16qam", 1501, 0.01)])
    tags = [tag(700, "noise_variance", 1), tag(701, "note", 2)]
    whole, cut = (mbbp.demapper_cf("16qam", estimate=True) for _ in range(2))
    expected = through(source_of(symbols, tags), whole, dtype=np.float32)
    found = through(Pieces(symbols, sizes, cut, 256, tags, np.complex64), cut, dtype=np.float32)
    np.testing.assert_array_equal(found[0], expected[0])
    assert found[1] == expected[1] == [(2800, "noise_variance", 1), (2804, "note", 2)]


ROUND = gaussian(np.random.default_rng(7), 32)


@pytest.mark.parametrize("fades", [False, True])
@pytest.mark.parametrize("constellation", [*NAMES, ROUND, [0, 1]], ids=lambda given: str(given)[:6])
def test_the_estimate_is_true_at_any_gain(constellation, fades):
    random, points = np.random.default_rng(2), mbbp.constellation_points(constellation)
    for esn0_db in (2 * np.log2(len(points)), 20, 35):
        scale, variance = 10 ** random.uniform(-9, 9), 10 ** (-esn0_db / 10)
        gains = gaussian(random, 40_000) if fades else None
        faded = random.choice(points, 40_000) * (gains if fades else 1)
        block = mbbp.demapper_cf(points)
        demapped(scale * (faded + np.sqrt(variance) * gaussian(random, 40_000)), block, gains)
        assert block.amplitude() == pytest.approx(scale, rel=0.02)
        assert block.noise_variance() == pytest.approx(scale**2 * variance, rel=0.1)


@pytest.mark.parametrize("algorithm", ["auto", "bp"])
@pytest.mark.parametrize(
    ("name", "ebn0_db", "gain"), [("qpsk", 3, 1e-6), ("16qam", 5.5, 1e6), ("16qam", 6.5, 0.03)]
)
def test_estimating_costs_under_a_tenth_more_errors(golay, name, ebn0_db, gain, algorithm):
    random, decoder = np.random.default_rng(3), mbbp.Decoder(golay, algorithm)
    messages = random.integers(0, 2, (100_000, 12))
    variance = 10 ** (-ebn0_db / 10) / (golay.rate * np.log2(NAMES[name]))
    sent = mbbp.map_bits(golay.encode(messages).ravel(), name)
    received = sent + np.sqrt(variance) * gaussian(random, len(sent))
    known, estimated = (
        (decoder.decode(llrs.reshape(-1, 24)).message != messages).any(axis=1).sum()
        for llrs in (
            mbbp.demap(received, name, variance),
            demapped(gain * received, mbbp.demapper_cf(name)),
        )
    )
    assert 100 < known < 10_000 and estimated <= 1.1 * known


@pytest.mark.parametrize("name", NAMES)
def test_clean_symbols_are_right_from_the_first(name):
    llrs = demapped(1e-3 * mbbp.map_bits(random_bits[:30_000], name), mbbp.demapper_cf(name))
    np.testing.assert_array_equal(llrs > 0, random_bits[:30_000])


@pytest.mark.parametrize("start", [3000, 100_000])
@pytest.mark.parametrize("odd", [0, np.nan, np.inf, 1e30, 1e-30, "noise", "louder", "fainter"])
def test_the_estimate_recovers_within_three_segments(odd, start):
    symbols = noisy("16qam", start + 5000, 0.01)
    true = mbbp.demap(symbols, "16qam", 0.01)
    if odd in ("louder", "fainter"):
        symbols[start + 1000 :] *= 1.3 if odd == "louder" else 1e-3
    else:
        burst = gaussian(np.random.default_rng(4), 1000) if odd == "noise" else odd
        symbols[start : start + 1000] = burst
    llrs = demapped(symbols, mbbp.demapper_cf("16qam"))
    assert np.isfinite(llrs).all()
    later = slice(4 * (start + 1000 + 3 * 256), None)
    assert np.mean((llrs[later] > 0) != (true[later] > 0)) < 1e-3
    assert np.mean(abs(llrs[later])) == pytest.approx(np.mean(abs(true[later])), rel=0.2)


def test_it_follows_a_stock_agc_and_costas_loop(golay):
    count, loop = 30_000, [analog.agc_cc(1e-4, 1, 20), digital.costas_loop_cc(0.003, 4)]
    messages = np.random.default_rng(5).integers(0, 2, 12 * count, np.uint8)
    decoded, _ = through(
        messages,
        *(mbbp.encoder_bb(golay), mbbp.mapper_bc("qpsk"), mbbp.channel_cc(4, 0.5)),
        *(blocks.multiply_const_cc(0.05 * np.exp(0.3j)), blocks.rotator_cc(1e-4), *loop),
        *(Chopper(np.complex64, 3000), mbbp.demapper_cf(estimate=True)),
        mbbp.decoder_fb(mbbp.Decoder(golay, "bp")),
        dtype=np.uint8,
    )
    (ideal,) = mbbp.simulate(golay, "bp", 4, errors=5000)
    errors = (decoded != messages).reshape(-1, 12).any(axis=1).sum()
    assert abs(errors - count * ideal.fer) < 4.5 * np.sqrt(count * ideal.fer)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(("qpsk", 0), "above 0"), (("qpsk", 1, True), "either given"), (("qam",), "choose from")],
)
def test_bad_arguments_name_the_cause(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        mbbp.demapper_cf(*arguments)
