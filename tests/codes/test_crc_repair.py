# SPDX-License-Identifier: GPL-3.0-or-later
"""A CRC decoded as a code."""

import itertools
import zlib

import numpy as np
import pytest
from gnuradio import mbbp
from scipy import stats


def packets(crc, count, size, esn0_db, seed=1):
    """The bytes, and their LLRs."""
    random, variance = np.random.default_rng(seed), 10 ** (-esn0_db / 10) / 2
    data = random.integers(0, 256, (count, size), np.uint8)
    bits = crc.append(
        np.unpackbits(data, axis=1, bitorder="little" if crc.parameters[4] else "big")
    )
    return [each.tobytes() for each in data], 2 / variance * random.normal(
        2.0 * bits - 1, variance**0.5
    )


@pytest.mark.parametrize(
    "parameters",
    [
        *((name,) for name in mbbp.Crc.NAMES),
        (16, 0x8005, 7, 9, True, False),
        (12, 0x80F, 0, 0, False, True),
    ],
)
def test_each_crc_repairs_any_one_weak_bit(parameters):
    crc = mbbp.Crc(*parameters)
    [data], [clean] = packets(crc, 1, 3, 10)
    assert crc.repair(clean) == mbbp.Repair(data, True, 0, pytest.approx(1, abs=1e-4))
    for place in range(len(clean)):
        llr = 20 * np.sign(clean)
        llr[place] *= -0.05
        packet = crc.repair(llr, 0.1)
        assert (packet.data, packet.valid, packet.corrected, packet.repaired) == (
            data,
            True,
            1,
            True,
        )


@pytest.mark.parametrize("lsb_first", [False, True])
@pytest.mark.parametrize("swap", [False, True])
def test_each_order_of_bits_and_bytes_and_a_header(lsb_first, swap):
    data = b"head" + b"the payload"
    sent = data + zlib.crc32(data[4:]).to_bytes(4, "little" if swap else "big")
    llr = (
        30.0
        * np.unpackbits(np.frombuffer(sent, np.uint8), bitorder="little" if lsb_first else "big")
        - 15
    )
    llr[[33, 90, -3, -20]] *= -0.1
    packet = mbbp.Crc("crc-32").repair(
        llr, lsb_first=lsb_first, swap_endianness=swap, skip_header_bytes=4
    )
    assert (packet.data, packet.corrected) == (data, 4)


def test_it_finds_the_likeliest_packet_and_its_exact_probability():
    crc = mbbp.Crc(4, 0b0011)
    words = 2.0 * crc.append(np.array([*itertools.product([0, 1], repeat=8)])) - 1
    repairs = [(llr, crc.repair(llr, 0.999)) for llr in packets(crc, 200, 1, 1)[1]]
    assert sum(packet.repaired for _, packet in repairs) > 60
    for llr, packet in (each for each in repairs if each[1].valid):
        weights = np.exp(words @ llr / 2)
        assert packet.data == bytes([weights.argmax()])
        assert 1 - packet.confidence == pytest.approx(
            1 - weights.max() / weights.sum(), rel=0.12, abs=2e-4
        )


def test_crc_32_gains_3_db_at_1_percent_lost():
    """Without repair, 64 bytes need an Es/N0 of 9.3 dB for that."""
    crc = mbbp.Crc("crc-32")
    sent, llrs = packets(crc, 3000, 64, 6.0)
    found = [crc.repair(llr) for llr in llrs]
    assert all(each.data == data for each, data in zip(found, sent, strict=True) if each.valid)
    assert sum(not each.valid for each in found) <= stats.binom.ppf(0.01, len(sent), 0.01)


@pytest.mark.parametrize(
    ("name", "esn0_db"), [("crc-8", 6.5), ("crc-11-nr", 6), ("crc-16-x25", 5.3)]
)
def test_the_confidence_is_true(name, esn0_db):
    crc = mbbp.Crc(name)
    sent, llrs = packets(crc, 3000, 64, esn0_db)
    found = [
        (each, data)
        for each, data in zip((crc.repair(llr, 0.3) for llr in llrs), sent, strict=True)
        if each.valid
    ]
    wrong = sum(each.data != data for each, data in found)
    stated = sum(1 - each.confidence for each, _ in found)
    assert stated > 10
    assert stats.poisson.ppf(0.005, stated / 1.2) <= wrong <= stats.poisson.isf(0.005, 1.2 * stated)


@pytest.mark.parametrize("gain", [1, 30])
@pytest.mark.parametrize(("false_rate", "most"), [(None, 17 / 2**16), (0.005, 0.005)])
def test_random_bits_keep_within_the_budget_whatever_their_llrs(false_rate, most, gain):
    crc, random = mbbp.Crc("crc-16-x25"), np.random.default_rng(2)
    llrs = gain * packets(crc, 10_000, 20, 6)[1] * random.choice([-1, 1], (10_000, 176))
    passed = sum(crc.repair(llr, false_rate).valid for llr in llrs)
    assert passed <= stats.binom.isf(0.005, len(llrs), most)
    assert passed > 0 or false_rate is None


def test_a_packet_that_fails_is_given_as_received():
    crc = mbbp.Crc("crc-32")
    [data], [llr] = packets(crc, 1, 8, 12)
    llr[:8] *= -1
    assert crc.repair(llr) == mbbp.Repair(bytes([data[0] ^ 255]) + data[1:], False, 0, 0)


def test_erasures_and_certain_bits():
    crc = mbbp.Crc("crc-32")
    [data], [llr] = packets(crc, 1, 8, 12)
    llr = np.copysign(np.inf, llr)
    llr[10:16], llr[40:44] = np.nan, 0
    assert (crc.repair(llr).data, crc.repair(llr).confidence) == (data, pytest.approx(1))
    llr[0] *= -1
    assert not crc.repair(llr).valid
    assert not mbbp.Crc("crc-16-xmodem").repair(np.zeros(96)).valid  # though zeros pass it


@pytest.mark.parametrize(
    ("name", "llr", "options", "reason"),
    [
        (
            "crc-32",
            np.ones(33),
            {},
            "8 LLRs for each of 0 to 65536 bytes, and 32 for the CRC, not 33",
        ),
        ("crc-32", np.ones(24), {}, "not 24 in all"),
        ("crc-32", np.ones(600_000), {}, "not 600000 in all"),
        ("crc-32", np.ones((2, 40)), {}, "of one packet"),
        ("crc-32", np.ones(40), {"skip_header_bytes": 2}, "each of 2 to"),
        ("crc-32", np.ones(40), {"false_rate": 0}, "above 0 and below 1"),
        ("crc-11-nr", np.ones(19), {"swap_endianness": True}, "not whole bytes"),
    ],
)
def test_bad_arguments(name, llr, options, reason):
    with pytest.raises(ValueError, match=reason):
        mbbp.Crc(name).repair(llr, **options)
