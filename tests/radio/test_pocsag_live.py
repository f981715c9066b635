# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiver of `mbbp pocsag`: when it gives pages, and in what order. Time is the audio's."""

import pickle

import numpy as np
import pytest
from gnuradio.mbbp.radio.pocsag.protocol import BATCH_BITS, BAUD_RATES, PREAMBLE_BITS, Page
from gnuradio.mbbp.radio.pocsag.receiver import Receiver
from gnuradio.mbbp.radio.pocsag.transmitter import modulate, transmission

RATE = 9600
LEAD = 64
LONG = Page(2097151, 3, "Three batches hold this page, since it starts in the last frame.")


def audio_of(pages, baud, lead=LEAD):
    return modulate(transmission(pages)[PREAMBLE_BITS - lead :], RATE / baud)


def noisy(audio, deviation=0.4):
    return np.random.default_rng(1).normal(audio, deviation)


def lines(receptions):
    return [line for each in receptions for line in each.lines()]


def whole(audio, **options):
    receiver = Receiver(RATE, **options)
    return receiver.push(audio) + receiver.finish()


def ending_at(place):
    return Page(8, 0, "12345" * place)


@pytest.mark.parametrize("baud", BAUD_RATES)
@pytest.mark.parametrize("after", ["idle words", "noise", "silence"])
def test_a_page_is_given_soon_after_its_last_word(baud, after):
    """0.75 s leaves the rest of a second for a pause that begins just then."""
    for place in (0, 1, 4, 7, 11, 14, 15, 16):
        page, end = ending_at(place), LEAD + 32 * (place + 2 + place // 16)
        audio = audio_of([page], baud)
        if after == "idle words":
            audio = np.append(audio, np.tile(audio_of([], baud, 0), 3))
        else:
            rest = noisy(np.zeros(RATE), 3 if after == "noise" else 0)
            audio = np.append(audio[: round((end + 32 + 32 * (place == 15)) * RATE / baud)], rest)
        audio = np.append(np.zeros(333 * place), noisy(audio))
        due = 333 * place + round((end / baud + 0.75) * RATE)
        receiver = Receiver(RATE)
        assert lines(receiver.push(audio[:due])) == [page.line(baud)], place
        assert receiver.push(audio[due:]) + receiver.finish() == []


@pytest.mark.parametrize("baud", BAUD_RATES)
def test_a_pause_after_a_transmission_gives_its_pages(baud):
    receiver = Receiver(RATE)
    for pages in ([ending_at(0)], [ending_at(14)], [ending_at(15)], [LONG, ending_at(2)]):
        given = receiver.push(noisy(audio_of(pages, baud))) + receiver.pause()
        assert lines(given) == lines(whole(audio_of(pages, baud)))
        assert len(given) == len(pages)
    assert receiver.pause() + receiver.finish() == []


@pytest.mark.parametrize(
    ("page", "tail", "is_given"),
    [
        (Page(8, 3, "It fills its batch up to the very end..."[:41] + "!<EOT>"), 0, True),
        (ending_at(15), 0, False),
        (ending_at(15), 600, True),
    ],
)
def test_a_page_that_fills_the_last_batch_needs_a_sign_of_its_end(page, tail, is_given):
    audio = noisy(np.pad(audio_of([page], 1200)[: -8 * BATCH_BITS], (0, tail)))
    receiver = Receiver(RATE)
    early = receiver.push(audio) + receiver.pause()
    assert len(early) == is_given
    assert lines(early + receiver.finish()) == lines(whole(audio))


@pytest.mark.parametrize("baud", BAUD_RATES)
def test_pauses_anywhere_neither_lose_nor_cut_nor_repeat_a_page(baud):
    pages = [LONG, Page(2, 0, "12345" + "[" * 65 + "67890"), Page(17, 1), Page(17, 1)]
    audio = audio_of(pages, baud)
    receiver, given = Receiver(RATE, [baud], "function"), []
    for piece in np.array_split(noisy(audio), len(audio) * baud // RATE // 23):
        given += receiver.push(piece) + receiver.pause()
    assert receiver.finish() == []
    assert lines(given) == lines(whole(audio, mode="function"))
    assert [each.readings[0].address for each in given] == [page.address for page in pages]
    assert not any(each.is_in_doubt for each in given)


def test_a_sync_word_lost_to_a_fade_does_not_cut_a_page_in_a_preview():
    audio = audio_of([LONG], 512)
    audio[round((LEAD + BATCH_BITS) * RATE / 512) :][: 32 * RATE // 512] = 0
    assert lines(whole(noisy(audio))) == lines(whole(audio_of([LONG], 512)))


def test_the_cuts_change_nothing_even_in_weak_pages():
    bursts = [
        audio_of([ending_at(i), LONG], baud) * (baud / RATE) ** 0.5
        for i, baud in enumerate(BAUD_RATES * 2)
    ]
    audio = noisy(np.concatenate(bursts), 0.53)
    expected = whole(audio)
    assert {each.is_in_doubt for each in expected} == {False, True}
    receiver = Receiver(RATE)
    cuts = np.sort(np.random.default_rng(1).integers(0, len(audio), 500))
    given = [each for piece in np.split(audio, cuts) for each in receiver.push(piece)]
    assert given + receiver.finish() == expected


def test_pages_come_in_the_order_of_the_air_and_with_their_times():
    """The fast page is whole while the slow one's batch is still awaited."""
    slow = audio_of([ending_at(1)], 512)[: (LEAD + 4 * 32) * RATE // 512]
    audio = np.pad(np.append(slow, audio_of([Page(16, 1)], 2400, 16)), (0, 2 * RATE))
    for start in range(0, 2880, 480):
        given = whole(np.pad(noisy(audio), (start, 0)))
        assert lines(given) == [ending_at(1).line(512), Page(16, 1).line(2400)]
        times = np.array([(LEAD + 32) / 512, len(slow) / RATE + 48 / 2400]) + start / RATE
        assert [each.time for each in given] == pytest.approx(times, abs=0.001)


@pytest.mark.parametrize("lost_bits", [1, 2])
def test_lost_samples_give_no_false_page_in_a_preview(lost_bits):
    pages = [Page(800 * i + i, 0, "12345") for i in range(1, 8)] * 2
    first = round((LEAD + 5 * 32) * RATE / 512)
    audio = np.delete(audio_of(pages, 512), first + np.arange(round(lost_bits * RATE / 512)))
    printed = lines(whole(noisy(audio), mode="function"))
    assert len(printed) >= 7
    assert set(printed) <= {page.line(512) for page in pages}


def test_the_state_does_not_grow():
    def size():
        rates = [(each._synchroniser, each._reader._words) for each in receiver._receivers]
        return len(pickle.dumps((rates, receiver._audio, receiver._held)))

    receiver = Receiver(RATE)
    audio = noisy(np.pad(audio_of([LONG], 1200), (0, 4 * RATE)))
    sizes = []
    for _ in range(8):
        assert len(receiver.push(audio)) == 1
        sizes.append(size())
    assert max(sizes) < 300_000
