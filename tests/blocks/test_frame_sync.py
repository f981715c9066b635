# SPDX-License-Identifier: GPL-3.0-or-later
"""frame_sync among other blocks, on recordings and on made signals."""

import numpy as np
import pytest
from flowgraphs import Pieces, pdus_from
from fsk import PROTOCOLS, noise_for, plain_receiver, shaped
from gnuradio import analog, blocks, filter, mbbp
from paths import SHARED
from scipy.io import wavfile

RECORDINGS = SHARED / "recordings"
recorded = pytest.mark.skipif(not RECORDINGS.exists(), reason="../shared/recordings is absent")

#: Baud rates and lengths, of recordings from Daniel Estévez's satellite-recordings.
SATELLITES = {
    "1kuns_pf": (1200, [0x46] * 2),
    "suomi_100": (9600, [0x80, 0xA8]),
    "ty_2": (9600, [0x78, 0xC8, 0x78]),
    "luojia-1": (4800, [0xA8] * 8),
}
#: Of a sample of m17-fme.
CHUNKS = ["ffffffffff00", "ff00004b1320", "d10603850040"]
CHUNKS += ["000000000060", "000000000080", "0000006335a0"]
FORMS = [(1, 0), (-1e-6, 0.02), (1e3, -5e7)]


def pdus_of(chain, name=None):
    """(metadata, values) from the last block, or from a decoder behind it."""
    return pdus_from(chain, name and mbbp.pdu_decoder(mbbp.Decoder(mbbp.Code(name))))


def receive(name, audio, rate):
    return pdus_of([blocks.vector_source_f(audio.tolist()), mbbp.frame_sync(name, rate)], name)


def recording(file):
    return wavfile.read(RECORDINGS / f"{file}.wav")[1].astype(float)


@recorded
@pytest.mark.parametrize(("gain", "offset"), FORMS)
@pytest.mark.parametrize("satellite", SATELLITES)
def test_every_ax100_header_and_no_other(satellite, gain, offset):
    baud, lengths = SATELLITES[satellite]
    headers = receive("ax100", gain * recording(f"ax100/{satellite}") + offset, 48_000 / baud)
    assert [np.packbits(bits[4:])[0] for _, bits in headers] == lengths
    assert {about["inverted"] for about, _ in headers} == {gain < 0}


@recorded
@pytest.mark.parametrize(("gain", "offset"), FORMS)
def test_every_m17_chunk_and_no_other(gain, offset):
    chunks = receive("m17-lich", gain * recording("m17_voice") + offset, 10)
    assert [np.packbits(bits).tobytes().hex() for _, bits in chunks] == (CHUNKS * 16)[:94]


@recorded
@pytest.mark.parametrize(("gain", "offset"), FORMS)
@pytest.mark.parametrize(
    ("name", "file", "message", "count"),
    [("p25-nid", "p25_control", "1647", 14), ("dmr-slot-type", "dmr_repeater", "49", 66)],
)
def test_every_p25_and_dmr_word_off_the_air_and_no_other(name, file, message, count, gain, offset):
    """The recordings are from GopherTrunk and from dsdcc."""
    words = receive(name, gain * recording(file) + offset, 10)
    assert [np.packbits(bits).tobytes().hex() for _, bits in words] == [message] * count


@recorded
@pytest.mark.parametrize(
    ("name", "file", "rate", "deviation", "threshold", "trials"),
    [("m17-lich", "m17_voice", 10, 18_000, 0.8, 1), ("ax100", "ax100/ty_2", 5, 5_500, 0.75, 20)],
)
def test_noisy_recordings_against_a_plain_correlator(
    name, file, rate, deviation, threshold, trials
):
    clean, decoder = recording(file), mbbp.Decoder(mbbp.Code(name))
    sent = {(about["sample"], bits.tobytes()) for about, bits in receive(name, clean, rate)}

    def count_right(found):
        return sum(
            any((at + late, bits) in found for late in range(-rate, rate)) for at, bits in sent
        )

    right = plainly = 0
    for seed in range(trials):
        audio = np.random.default_rng(seed).normal(clean, deviation)
        right += count_right(
            {(a["sample"], bits.tobytes()) for a, bits in receive(name, audio, rate)}
        )
        plain = plain_receiver(PROTOCOLS[name], audio, rate, threshold)
        plainly += count_right(
            {(at, decoder.decode(soft.reshape(-1, 24)).message.tobytes()) for at, soft in plain}
        )
    assert right > plainly > 0.2 * trials * len(sent)


def made(name, frames, rate):
    protocol, code, random = PROTOCOLS[name], mbbp.Code(name), np.random.default_rng(1)
    messages = random.integers(0, 2, (frames, len(protocol.places) // code.n, code.k))
    bits = protocol.frames(code.encode(messages).reshape(frames, -1), random)
    return messages.reshape(frames, -1), shaped(protocol.to_levels(bits), protocol.pulse, rate)


@pytest.mark.parametrize(("name", "deviation_hz"), [("p25-nid", 600), ("dmr-slot-type", 648)])
def test_p25_and_dmr_through_an_fm_modem_of_stock_blocks(name, deviation_hz):
    messages, audio = made(name, 30, 10)
    noise = np.random.default_rng(2).normal(0, 0.25, (len(audio), 2)) @ [1, 1j]
    signal = np.exp(2j * np.pi * np.cumsum(deviation_hz * audio + 400) / 48_000) + noise
    channel = filter.fir_filter_ccf(1, filter.firdes.low_pass(1, 48_000, 5_500, 1_500))
    source = blocks.vector_source_c(signal.tolist())
    frames = pdus_of(
        [source, channel, analog.quadrature_demod_cf(-1), mbbp.frame_sync(name, 10)], name
    )
    np.testing.assert_array_equal([bits for _, bits in frames], messages)


@pytest.mark.parametrize("sizes", [[1, 2, 700], [4_097], [333]])
@pytest.mark.parametrize(("name", "rate", "esn0_db"), [("m17-lich", 4.7, 6), ("ax100", 1, 0)])
def test_the_block_gives_what_find_does_however_the_stream_is_cut(name, rate, esn0_db, sizes):
    audio = made(name, 12, rate)[1]
    audio = np.random.default_rng(2).normal(audio, noise_for(PROTOCOLS[name].levels, esn0_db, rate))
    block = mbbp.frame_sync(name, rate)
    # The block leaves one item in its buffer.
    pdus = pdus_of([Pieces(audio, sizes, block, word=2), block])
    frames = mbbp.Framing.preset(name).find(audio, rate)
    assert len(frames) > 5
    for (about, llr), frame in zip(pdus, frames, strict=True):
        assert about == {key: value for key, value in vars(frame).items() if key != "llr"}
        np.testing.assert_array_equal(llr, frame.llr)


def test_a_slow_block_reads_what_a_fast_source_wrote():
    messages, audio = made("m17-lich", 150, 10)
    np.testing.assert_array_equal([bits for _, bits in receive("m17-lich", audio, 10)], messages)


@pytest.mark.parametrize(
    ("arguments", "error", "reason"),
    [
        (["p25"], ValueError, "choose from ax100, m17-lich, p25-nid, dmr-slot-type"),
        ([mbbp.Code("ax100")], TypeError, "a Framing or a name"),
        (["ax100", 0.2], ValueError, "the sample rate over the symbol rate, must be from 1"),
        (["ax100", np.nan], ValueError, "must be from 1"),
        (["ax100", "5"], TypeError, "must be a number"),
    ],
)
def test_bad_arguments(arguments, error, reason):
    with pytest.raises(error, match=reason):
        mbbp.frame_sync(*arguments)
