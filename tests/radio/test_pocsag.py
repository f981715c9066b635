# SPDX-License-Identifier: GPL-3.0-or-later
"""The POCSAG receiver, on made and on recorded signals."""

import runpy
import subprocess
import sys
import wave
from functools import partial

import numpy as np
import pytest
from gnuradio import blocks, gr, mbbp
from gnuradio.mbbp import pocsag
from gnuradio.mbbp.radio.pocsag.protocol import BATCH_BITS, PREAMBLE_BITS, SYNC, Page, to_bits
from gnuradio.mbbp.radio.pocsag.synchroniser import Synchroniser
from gnuradio.mbbp.radio.pocsag.transmitter import DEMO_PAGES, modulate, transmission
from paths import ROOT, SHARED
from scipy import signal, stats
from scipy.io import wavfile

SCRIPT = ROOT / "examples" / "pocsag_decode.py"
RECORDINGS = SHARED / "recordings"
RECEIVE = runpy.run_path(str(SCRIPT))["receive"]

#: It starts in the first word after the sync word, and has seven words of text.
SHORT = Page(8, 3, "The quick brown fox.")
#: It runs through three batches.
LONG = Page(2097151, 2, "".join(map(chr, range(32, 127))) + "<CR><LF><DEL><ESC><NUL>")


def lines_from(source, rate, baud):
    lines = []
    RECEIVE(source, rate, baud, lines.append)
    return lines


def receive(audio, rate=9600, baud=1200):
    return lines_from(blocks.vector_source_f(audio.tolist()), rate, baud)


def lines(pages, baud=1200):
    return [page.line(baud) for page in pages]


def noise(count, deviation, seed=1):
    return np.random.default_rng(seed).normal(0, deviation, count)


def noisy(audio, samples_per_bit=8, deviation=0.25, seed=1):
    """The deviation is that of a whole bit's mean."""
    return audio + noise(len(audio), deviation * samples_per_bit**0.5, seed)


def word_at(place):
    """The samples of that word of the first batch, at 8 a bit. The sync word is 0."""
    first = 8 * (PREAMBLE_BITS + 32 * place)
    return slice(first, first + 8 * 32)


def run_script(*arguments):
    command = [sys.executable, SCRIPT, *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


def test_the_lines_are_multimons():
    # As multimon-ng 1.2.0 printed them for this transmission.
    assert run_script("--baud", "512").stdout.splitlines() == [
        "POCSAG512: Address: 1234567  Function: 3  Alpha:   Soft decisions are worth 2 dB.<NUL>",
        "POCSAG512: Address:  200008  Function: 0  Numeric: 555-0123  ",
        "POCSAG512: Address:   31337  Function: 1 ",
    ]


@pytest.mark.skipif(not RECORDINGS.exists(), reason="../shared/recordings is absent")
@pytest.mark.parametrize(
    ("baud", "page"),
    [
        (512, Page(273040, 3, "512 B SIDE ZZZZZZ")),
        (1200, Page(273040, 3, "+++TIME=0008300324+++TIME=0008300324<NUL>")),
        (2400, Page(1022869, 1, "+++TIME=0008300324+++TIME=0008300324<NUL>")),
    ],
)
def test_the_off_air_recordings(baud, page):
    path = RECORDINGS / f"pocsag_{baud}.wav"
    assert lines_from(pocsag.source(path), pocsag.sample_rate(path), baud) == [page.line(baud)]


@pytest.mark.parametrize(
    ("rate", "baud", "clock_error", "gain", "offset"),
    [
        (8000, 2400, 0, 1, 0),
        (11025, 512, 0.015, -1, 0.5),
        (22050, 1200, -0.015, 1e-5, -3),
        (44100, 2400, 1e-4, -3e4, 100),
        (48000, 1200, -0.003, 1, 1),
    ],
)
def test_any_rate_clock_level_polarity_and_offset(rate, baud, clock_error, gain, offset):
    samples_per_bit = rate / baud * (1 + clock_error)
    bursts = [[LONG, SHORT], DEMO_PAGES, [SHORT]]
    audio = []
    for i, pages in enumerate(bursts):
        burst = noisy(modulate(transmission(pages), samples_per_bit), samples_per_bit, seed=i)
        audio += [noise(1234 * i, 5), (-1) ** i * burst + offset]
    expected = lines([page for pages in bursts for page in pages], baud)
    assert receive(gain * np.concatenate(audio), rate, baud) == expected


@pytest.mark.parametrize(
    ("kind", "corner_hz"), [("highpass", 20), ("highpass", 100), ("lowpass", 400)]
)
def test_audio_that_has_been_filtered(kind, corner_hz):
    audio = modulate(transmission([LONG, *DEMO_PAGES]), 8)
    filtered = signal.lfilter(*signal.butter(1, corner_hz, kind, fs=9600), audio)
    assert receive(noisy(filtered, deviation=0.15)) == lines([LONG, *DEMO_PAGES])


@pytest.mark.parametrize(("order", "corner_hz", "deviation"), [(1, 300, 0.2), (2, 200, 0.15)])
def test_pages_through_a_speaker_are_right_or_marked(order, corner_hz, deviation):
    """Whole runs of bits can come out wrong there. At most 3.5 % of the pages may be, unmarked."""
    random = np.random.default_rng(1)
    letters = list("abcdefghijklmnopqrstuvwxyz0123456789 ")
    sent = [
        Page(int(each), 3, "".join(random.choice(letters, 40)))
        for each in random.integers(8, 2_000_000, 300)
    ]
    audio = np.concatenate([np.pad(modulate(transmission([page]), 8), 999) for page in sent])
    filtered = signal.lfilter(*signal.butter(order, (corner_hz, 3000), "bandpass", fs=9600), audio)
    printed = set(receive(noisy(filtered, deviation=deviation)))
    assert len(printed & set(lines(sent))) > 0.7 * len(sent)
    assert sum("<?>" not in line for line in printed - set(lines(sent))) <= 0.035 * len(sent)


@pytest.mark.parametrize("polarity", [1, -1])
def test_sync_words_in_the_place_of_other_words_are_no_pages(polarity):
    assert receive(polarity * noisy(modulate(np.tile(SYNC, 100), 8))) == []
    bits = transmission([SHORT])
    bits[PREAMBLE_BITS:].reshape(-1, 32)[[11, 13]] = SYNC
    assert receive(polarity * noisy(modulate(bits, 8))) == lines([SHORT])


def test_two_wrong_bits_in_every_word_of_a_clean_signal():
    bits = transmission([LONG])
    random = np.random.default_rng(1)
    for word in bits[PREAMBLE_BITS:].reshape(-1, 32):
        word[random.choice(32, 2, replace=False)] ^= 1
    assert receive(modulate(bits, 8)) == lines([LONG])


def test_three_wrong_bits_in_a_word_of_a_clean_signal_are_marked():
    random = np.random.default_rng(1)
    sent = np.tile(transmission([SHORT]), (20, 1))
    for bits in sent:
        bits[word_at(3).start // 8 + 1 + random.choice(31, 3, replace=False)] ^= 1
    printed = receive(noisy(modulate(sent.ravel(), 8), deviation=0.1))
    assert len(printed) == 20
    assert all("<?>" in line or line == SHORT.line(1200) for line in printed)


def test_a_transmission_joined_late_and_one_that_loses_a_sync_word():
    audio = noisy(modulate(transmission([LONG, SHORT]), 8))
    assert receive(audio[word_at(3).start :]) == lines([SHORT])
    audio[word_at(17)] = noise(256, 1)
    assert receive(audio) == lines([LONG, SHORT])


@pytest.mark.parametrize("lost_bits", [1, 2, 100])
def test_lost_samples_give_no_false_page(lost_bits):
    def without_samples(pages, place):
        audio = noisy(modulate(transmission(pages), 8))
        return np.delete(audio, word_at(place).start + np.arange(8 * lost_bits))

    assert receive(without_samples([LONG, SHORT], 20)) == lines(
        [Page(LONG.address, 2, " !<?>"), SHORT]
    )
    assert receive(without_samples([SHORT], 11)) == lines([SHORT])


def with_ambiguous_word(place):
    """SHORT, with a word halfway to another codeword that has the same first bit."""
    audio = modulate(transmission([SHORT]), 8)
    lightest = mbbp.Code("pocsag").encode(to_bits(0b1, 21))
    audio[word_at(place)] *= 1 - lightest.repeat(8)
    return audio


def test_doubtful_text_is_marked():
    assert receive(with_ambiguous_word(3)) == lines([Page(8, 3, "Th<?>ick brown fox.")])


def test_a_page_with_a_doubtful_address_is_withheld():
    assert receive(with_ambiguous_word(1)) == []


@pytest.mark.parametrize("after", ["nothing", "noise", "carrier", "preamble"])
def test_a_page_that_is_cut_short_says_so_and_nothing_follows_it(after):
    audio = modulate(transmission([SHORT]), 8)[: word_at(5).start]
    rest = {
        "nothing": [],
        "noise": noise(9_000, 3, seed=2),
        "carrier": np.ones(9_000),
        "preamble": modulate(np.resize([0, 1], PREAMBLE_BITS), 8),
    }[after]
    assert receive(noisy(np.append(audio, rest))) == lines([Page(8, 3, "The quic<?>")])


def test_weak_pages_are_right_or_marked():
    random = np.random.default_rng(1)
    letters = list("abcdefghijklmnopqrstuvwxyz0123456789")
    sent = [
        Page(int(address), 3, "".join(random.choice(letters, 40)))
        for address in random.integers(8, 2_000_000, 400)
    ]
    audio = np.concatenate([np.pad(modulate(transmission([page]), 8), 999) for page in sent])
    # With 4.2 % of the bits wrong, hard decoding would get 8 % of these pages. Soft gets 36 %.
    printed = receive(noisy(audio, deviation=0.58))
    right = set(printed) & set(lines(sent))
    assert len(right) >= stats.binom.ppf(0.005, len(sent), 0.36)
    heads = {line[:43] for line in lines(sent)}
    wrong = [line for line in set(printed) - right if "<?>" not in line or line[:43] not in heads]
    assert len(wrong) <= 0.02 * len(sent)


@pytest.mark.parametrize("baud", [512, 2400])
def test_ten_minutes_of_noise_give_no_page(baud, tmp_path):
    wavfile.write(tmp_path / "noise.wav", 8000, noise(600 * 8000, 3000, baud).astype(np.int16))
    assert lines_from(pocsag.source(tmp_path / "noise.wav"), 8000, baud) == []


def test_silence_a_tone_and_bad_values_give_no_page():
    tone = np.sin(np.arange(20_000) * np.pi / 8)
    for audio in ([], np.zeros(20_000), np.full(20_000, 0.3), tone, [np.nan, np.inf] * 9_000):
        assert receive(np.array(audio)) == []


def test_batches_do_not_depend_on_the_cuts():
    audio = noisy(np.pad(modulate(transmission([LONG]), 7.3), 5_000))

    def batches(pieces):
        synchroniser = Synchroniser(7.3)
        found = [batch for piece in pieces for batch in synchroniser.push(piece)]
        return found + synchroniser.finish()

    cuts = np.sort(np.random.default_rng(1).integers(0, len(audio), 300))
    whole = batches([audio])
    assert len(whole) == (len(transmission([LONG])) - PREAMBLE_BITS) // BATCH_BITS + 1
    np.testing.assert_allclose(batches(np.split(audio, [1, 2, *cuts])), whole, atol=1e-4)


def write_wav(path, channels, width):
    """Integer samples of that many bytes, from floats of the shape (samples, channels)."""
    samples = (np.asarray(channels) * 2**30).astype("<i4", order="C")[..., None].view(np.uint8)
    with wave.open(str(path), "wb") as file:
        file.setparams((samples.shape[1], width, 9600, 0, "NONE", ""))
        file.writeframes((samples[..., -width:] ^ (128 if width == 1 else 0)).tobytes())


@pytest.mark.parametrize("width", [1, 2, 3, 4])
@pytest.mark.parametrize("gains", [[1], [0, 1], [1, 1]])
def test_wav_files_of_each_form_and_cut_short(tmp_path, width, gains):
    path = tmp_path / "pages.wav"
    write_wav(path, np.outer(modulate(transmission([SHORT]), 8), gains), width)
    assert lines_from(pocsag.source(path), pocsag.sample_rate(path), 1200) == lines([SHORT])
    path.write_bytes(path.read_bytes()[: 45 + word_at(5).start * width * len(gains)])
    assert lines_from(pocsag.source(path), 9600, 1200) == lines([Page(8, 3, "The quic<?>")])


@pytest.mark.parametrize("logging", [None, object])
def test_a_wav_file_opens_where_the_log_level_cannot_be_set(tmp_path, monkeypatch, logging):
    monkeypatch.setattr(gr, "logging", logging)
    write_wav(tmp_path / "pages.wav", np.zeros((9, 1)), 2)
    assert pocsag.sample_rate(tmp_path / "pages.wav") == 9600


def test_one_channel_can_be_chosen(tmp_path):
    audio = modulate(transmission([SHORT]), 8)
    write_wav(tmp_path / "pages.wav", np.outer(audio, [1, -1]), 2)
    assert run_script(tmp_path / "pages.wav", "--channel=2").stdout.splitlines() == lines([SHORT])


def test_bad_input_gets_one_line(tmp_path):
    (tmp_path / "text.wav").write_text("not audio")
    wavfile.write(tmp_path / "slow.wav", 2000, np.zeros(9, np.int16))
    for arguments, reason in (
        ([tmp_path / "absent.wav"], "No such file"),
        ([tmp_path / "text.wav"], "holds no audio"),
        ([tmp_path / "slow.wav"], "needs audio at 2400 Hz"),
        ([tmp_path / "slow.wav", "--channel=2"], "there is no channel 2"),
    ):
        result = run_script(*arguments)
        assert (result.returncode, result.stdout, result.stderr.count("\n")) == (1, "", 1)
        assert reason in result.stderr


def digits(text):
    """A page of digits from the first place of a batch on."""
    return Page(8, 0, text)


@pytest.mark.parametrize(
    "pages",
    [
        [digits("12345" + "[" * 20 + "67890")],
        [digits("[" * 5)],
        [digits("12345" * 13 + "[" * 10)],
        [digits("12345" * 12 + "[" * 120 + "67890"), SHORT],
        [Page(8, 3, "<DEL>" * 19 + "x")],
        [Page(1, 0, "24680")],
        [Page(address, 0) for address in range(8)],
        [Page(0, 0, "[[[[["), Page(7, 0, "[[[[[12345")],
        [digits("12345" * 14), Page(7, 0, "24680")],
    ],
)
def test_words_of_all_ones_and_all_zeros(pages):
    assert receive(noisy(modulate(transmission(pages), 8))) == lines(pages)


def test_words_of_all_ones_in_audio_that_droops():
    pages = [digits("12345" + "[" * 20 + "67890"), Page(5, 0, "24680")]
    audio = modulate(transmission(pages), 8)
    filtered = signal.lfilter(*signal.butter(1, 20, "highpass", fs=9600), audio)
    assert receive(noisy(filtered, deviation=0.1)) == lines(pages)


@pytest.mark.parametrize("level", [1, -1])
@pytest.mark.parametrize("words", [1, 2, 9, 40])
@pytest.mark.parametrize("place", [5, 12])
def test_a_carrier_is_no_page_and_no_text_whatever_comes_after_it(level, words, place):
    cut = modulate(transmission([SHORT]), 8)[: word_at(place).start]
    start = np.append(cut, np.full(256 * words, level))
    page = SHORT if place == 12 else Page(8, 3, "The quic<?>")
    audio = [start, noise(9_000, 3), start, modulate(transmission([Page(9, 1)]), 8), start]
    assert receive(noisy(np.concatenate(audio))) == lines([page, page, Page(9, 1), page])


def test_zeros_in_the_place_of_idle_words_are_no_pages():
    audio = modulate(transmission([SHORT]), 8)
    audio[word_at(10).start : word_at(13).start] = 1
    assert receive(noisy(audio)) == lines([SHORT])


@pytest.mark.parametrize("preamble", [0, 3, 8, 16, 32, 100])
@pytest.mark.parametrize("batch_words", [16, 9])
def test_transmissions_with_short_preambles(preamble, batch_words):
    """Each is out of step with the last by part of a bit, and may leave its batch unfinished."""
    pages = [Page(8 * i + 8, 3, f"This is burst no. {i}.") for i in range(5)]
    audio = [modulate(np.resize([1, 0], 99), 8)]
    for gap, page in enumerate(pages):
        burst = modulate(transmission([page]), 8)[: word_at(batch_words).stop]
        audio += [burst[8 * (PREAMBLE_BITS - preamble) :], np.zeros(2 * gap)]
    assert receive(noisy(np.concatenate(audio), deviation=0.2)) == lines(pages)


@pytest.mark.parametrize("gap", range(1, 8))
def test_a_jump_of_part_of_a_bit_between_batches(gap):
    pages = [Page(8 * i + 8, 3, f"This is burst no. {i}.") for i in range(10)]
    bursts = [modulate(transmission([page])[PREAMBLE_BITS:], 8) for page in pages]
    audio = np.concatenate([np.pad(burst, (0, gap)) for burst in bursts])
    assert receive(noisy(audio, deviation=0.2)) == lines(pages)


def test_a_page_does_not_run_on_into_the_next_transmission():
    first = transmission([digits("12345" * 15)])[:-BATCH_BITS]
    second = transmission([LONG, SHORT])[PREAMBLE_BITS + BATCH_BITS :]
    audio = modulate(np.concatenate([first, np.resize([1, 0], 12), second]), 8)
    assert receive(audio) == lines([digits("12345" * 15 + "<?>"), SHORT])


def test_idle_words_at_twice_the_rate_open_no_batch():
    audio = noisy(modulate(np.tile(transmission([SHORT])[PREAMBLE_BITS - 16 :], 20), 4), 4, 0.1)
    assert Synchroniser(8).push(audio) == []


def test_a_recording_whose_sizes_are_not_yet_written(tmp_path):
    path = tmp_path / "pages.wav"
    write_wav(path, modulate(transmission([SHORT]), 8)[:, None], 2)
    data = path.read_bytes()
    path.write_bytes(data[:4] + bytes(4) + data[8:40] + bytes(4) + data[44:])
    assert lines_from(pocsag.source(path), pocsag.sample_rate(path), 1200) == lines([SHORT])


def test_the_pages_block_takes_a_mode_and_a_charset(monkeypatch):
    audio = modulate(transmission([Page(8, 0, "Gr}~e vom Dach", numeric=False)]), 8)
    assert "Numeric" in receive(audio)[0]
    monkeypatch.setattr(pocsag, "pages", partial(pocsag.pages, mode="auto", charset="german"))
    assert receive(audio) == ["POCSAG1200: Address:       8  Function: 0  Alpha:   Grüße vom Dach"]
    with pytest.raises(ValueError, match="no mode 'digits'"):
        pocsag.pages(1200, mode="digits")
