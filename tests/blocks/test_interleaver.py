# SPDX-License-Identifier: GPL-3.0-or-later
"""The interleaver's order, and how its inverse finds the start of a block."""

import hashlib

import numpy as np
import pytest
from flowgraphs import Pieces, source_of, tag, through
from gnuradio import blocks, digital, mbbp
from gnuradio import filter as filters


def places(code, depth):
    """For each word and bit of a block, when it is sent."""
    sent = np.arange(code.n * depth, dtype=np.float32)
    found, _ = through(sent, mbbp.deinterleaver_ff(code, depth), dtype=np.float32)
    return found.astype(int).reshape(depth, code.n)


def stream(code, depth, blocks_sent, ebn0_db, seed=1):
    """The soft values in the order of the words, and in that of the air."""
    random = np.random.default_rng(seed)
    words = code.encode(random.integers(0, 2, (blocks_sent * depth, code.k)))
    sigma = np.sqrt(1 / (2 * code.rate * 10 ** (ebn0_db / 10)))
    soft = random.normal(2.0 * words - 1, sigma).astype(np.float32).reshape(blocks_sent, -1)
    return soft.ravel(), soft[:, np.argsort(places(code, depth).ravel())].ravel()


def test_the_order_is_a_format(golay):
    orders = [places(golay, 32), places(mbbp.Code("bch(127,64)"), 13)]
    digest = hashlib.sha256(np.concatenate(orders, axis=None).astype("<u4").tobytes())
    assert digest.hexdigest()[:16] == "db15436cd579cea8"


@pytest.mark.parametrize("depth", [1, 2, 7, 8, 9, 32, 100])
def test_a_words_bits_lie_far_apart(golay, depth):
    when = places(golay, depth)
    assert sorted(when.ravel()) == list(range(24 * depth))
    assert np.diff(np.sort(when)).min() >= max(depth - 7, 1)


@pytest.mark.parametrize("depth", [4, 16, 36])
def test_each_word_has_its_share_of_the_weak_bits_of_qam(golay, depth):
    shares = [(places(golay, depth) % 4 == place).sum(axis=1) for place in range(4)]
    assert (np.array(shares) == 6).all()


def test_the_last_words_and_all_tags_come_back():
    code = mbbp.Code("ale-b")
    words = code.encode(np.random.default_rng(1).integers(0, 2, (25, code.k))).ravel()
    tags = [tag(0, "packet_len", 48), tag(500, "note", 1)]
    chain = [mbbp.interleaver_bb(code, 10), blocks.char_to_float(), mbbp.deinterleaver_ff(code, 10)]
    found, found_tags = through(source_of(words, tags), *chain, dtype=np.float32)
    np.testing.assert_array_equal(found, np.append(words, code.encode(np.zeros((5, code.k)))))
    assert found_tags == [(0, "packet_len", 48), (500, "note", 1)]


@pytest.mark.parametrize(
    ("name", "depth", "ebn0_db"),
    [("golay24", 32, 2.5), ("golay23", 5, 3), ("hamming(7)", 64, 5), ("bch(63,45)", 9, 4)],
)
def test_it_finds_any_offset_and_loses_no_whole_block(name, depth, ebn0_db):
    code = mbbp.Code(name)
    size = code.n * depth
    for seed, cut in enumerate([0, 1, 2, 8, depth, code.n, size // 2, size - depth, size - 1]):
        soft, sent = stream(code, depth, 30, ebn0_db, seed)
        block = mbbp.deinterleaver_ff(code, depth, align=True)
        found, tags = through(sent[cut:] * 2.0**-20, block, dtype=np.float32)
        np.testing.assert_array_equal(found * 2.0**20, soft[size if cut else 0 :])
        assert tags == [(0, "word_sync", -cut % size)]


@pytest.mark.parametrize("slip", [-100, -1, 1, 33])
def test_a_slip_costs_one_block_however_the_stream_is_cut(golay, slip):
    soft, sent = stream(golay, 16, 40, 4)
    slipped = np.concatenate([sent[: 20 * 384 + 150], sent[20 * 384 + 150 + slip :]])
    block = mbbp.deinterleaver_ff(golay, 16, True)
    found, tags = through(slipped, mbbp.deinterleaver_ff(golay, 16, True), dtype=np.float32)
    np.testing.assert_array_equal(found[: 20 * 384], soft[: 20 * 384])
    np.testing.assert_array_equal(found[-19 * 384 :], soft[-19 * 384 :])
    assert len(tags) == 2 and len(found) <= len(soft)
    cut, _ = through(Pieces(slipped, [1, 383, 1000], block, 2), block, dtype=np.float32)
    np.testing.assert_array_equal(cut, found)


def test_noise_and_another_depth_give_no_lock(golay):
    noise = np.random.default_rng(1).normal(size=100_000).astype(np.float32)
    for given in (noise, stream(golay, 31, 100, 9)[1]):
        assert len(through(given, mbbp.deinterleaver_ff(golay, 32, True), dtype=np.float32)[0]) == 0


def test_behind_a_stock_modem_it_makes_the_errors_of_ideal_synchronisation(golay):
    messages = np.random.default_rng(2).integers(0, 2, (32_000, 12), np.uint8)
    constellation = digital.constellation_bpsk().base()
    taps = filters.firdes.root_raised_cosine(1, 4, 1, 0.35, 49)
    decoded, _ = through(
        messages.ravel(),
        *(mbbp.encoder_bb(golay), mbbp.interleaver_bb(golay), blocks.pack_k_bits_bb(8)),
        digital.generic_mod(constellation, differential=False, samples_per_symbol=4),
        mbbp.channel_cc(3, 0.5, constellation, samples_per_symbol=4),
        *(filters.fir_filter_ccf(4, taps), mbbp.demapper_cf(constellation)),
        *(mbbp.deinterleaver_ff(golay, align=True), mbbp.decoder_fb(mbbp.Decoder(golay))),
        dtype=np.uint8,
    )
    assert len(decoded) == 12 * (32_000 - 32)  # The filters keep the end of the last block.
    errors = (decoded.reshape(-1, 12) != messages[:-32]).any(axis=1).sum()
    # ML loses 1.27e-2 of its frames at 3 dB.
    assert abs(errors - 406) < 4.5 * np.sqrt(406)


@pytest.mark.parametrize("block", [mbbp.interleaver_bb, mbbp.deinterleaver_ff])
@pytest.mark.parametrize("depth", [0, -1, 43_691])
def test_a_bad_depth_is_refused(golay, block, depth):
    with pytest.raises(ValueError, match="depth must be from 1 to 43690"):
        block(golay, depth)
