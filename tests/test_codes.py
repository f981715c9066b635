# SPDX-License-Identifier: GPL-3.0-or-later
"""Codes by name, and their encoders."""

import pickle

import numpy as np
import pytest
from channel import PAPER_CODES, all_codewords
from gnuradio import mbbp


def as_number(bits):
    return int("".join(map(str, bits)), 2)


def as_bits(number, length):
    return [int(digit) for digit in f"{number:0{length}b}"]


def test_known_codewords():
    assert as_number(mbbp.Code("golay24").encode(as_bits(0x001, 12))) == 0x0018EB
    # POCSAG's sync and idle words (ITU-R M.584).
    for word in (0x7CD215D8, 0x7A89C197):
        assert as_number(mbbp.Code("extended(bch(31,21))").encode(as_bits(word >> 11, 21))) == word


@pytest.mark.parametrize(
    ("name", "n", "k", "generator", "distance"),
    [
        ("golay23", 23, 12, 0xC75, 7),
        ("bch(31,16)", 31, 16, 0x8FAF, 7),
        ("qr(47)", 47, 24, 0x8C76EF, 11),
        ("bch(127,64)", 127, 64, 0xA1AB815BC7EC8025, 21),
        ("bch(15,7)", 15, 7, 0x1D1, 5),
        ("bch(255,239)", 255, 239, 0x16F63, 5),
        ("hamming(7)", 7, 4, 0xB, 3),
        ("qr(17)", 17, 9, 0x139, 5),
        ("cyclic(31,0x769)", 31, 21, 0x769, 5),
    ],
)
def test_the_message_1_encodes_to_the_generator(name, n, k, generator, distance):
    code = mbbp.Code(name)
    assert (code.n, code.k, code.rate, code.distance_bound) == (n, k, k / n, distance)
    assert as_number(code.encode(as_bits(1, k))) == generator


def test_golay_weight_distribution():
    weights, counts = np.unique(all_codewords(mbbp.Code("golay24")).sum(axis=1), return_counts=True)
    assert dict(zip(weights, counts, strict=True)) == {0: 1, 8: 759, 12: 2576, 16: 759, 24: 1}


@pytest.mark.parametrize(
    "name", ["bch(15,5)", "bch(15,11)", "extended(qr(17))", "cyclic(14,0x45)", "cyclic(21,0x57)"]
)
def test_the_distance_of_a_small_code_is_exact(name):
    code = mbbp.Code(name)
    assert code.distance_bound == all_codewords(code)[1:].sum(axis=1).min()


@pytest.mark.parametrize("name", PAPER_CODES)
def test_encoding_is_systematic_and_agrees_with_the_matrices(name):
    code = mbbp.Code(name)
    messages = np.random.default_rng(1).integers(0, 2, (3, 50, code.k))
    words = code.encode(messages)
    assert words.dtype == np.uint8
    np.testing.assert_array_equal(words[..., : code.k], messages)
    np.testing.assert_array_equal(words, messages @ code.generator_matrix % 2)
    assert code.parity_check_matrix.shape == (code.n - code.k, code.n)
    assert not (words @ code.parity_check_matrix.T % 2).any()


def test_encode_takes_any_dtype_and_strides_and_no_words():
    code = mbbp.Code("golay24")
    messages = np.random.default_rng(1).integers(0, 2, (20, 12))
    for form in (messages.astype(bool), messages.astype(float), np.asfortranarray(messages)):
        np.testing.assert_array_equal(code.encode(form), code.encode(messages.tolist()))
    assert code.encode(np.zeros((0, 12))).shape == (0, 24)


def test_codes_are_equal_if_they_encode_alike():
    golay = mbbp.Code("golay24")
    twins = [
        mbbp.Code(" Golay 24"),
        mbbp.Code("golay23").extended(),
        mbbp.Code("extended(cyclic(23, 0xC75))"),
        pickle.loads(pickle.dumps(golay)),
    ]
    assert {golay, *twins} == {golay}
    assert golay != mbbp.Code("extended(qr(23))")


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("golay25", "unknown code 'golay25'; use golay23, golay24"),
        ("", "unknown code"),
        ("bch(31)", "unknown code"),
        ("bch(31,17)", r"try bch\(31,16\) or bch\(31,21\)"),
        ("bch(32,16)", "the lengths are 7, 15, 31"),
        ("qr(43)", r"try qr\(41\)"),
        ("cyclic(31,0x768)", r"does not divide x\^31 \+ 1"),
        ("cyclic(7,0x81)", "degree from 1 to 6"),
        ("cyclic(4096,3)", "from 2 to 2048"),
        ("extended(golay24)", "extended already"),
    ],
)
def test_a_bad_name_is_refused_with_the_cure(name, message):
    with pytest.raises(ValueError, match=message):
        mbbp.Code(name)


@pytest.mark.parametrize(
    ("bits", "message"),
    [
        (np.zeros(11), r"length k = 12 .* shape is \(11,\)"),
        (np.zeros(24), r"reshape\(-1, 12\)"),
        (0, "length k = 12"),
        (np.full(12, 2), "0 and 1 only.* not 2"),
        (np.full(12, 256), "0 and 1 only.* not 256"),
        (np.full(12, np.nan), "0 and 1 only.* not nan"),
    ],
)
def test_bad_messages_are_refused(bits, message):
    with pytest.raises(ValueError, match=message):
        mbbp.Code("golay24").encode(bits)
