# SPDX-License-Identifier: GPL-3.0-or-later
"""Pickles of the pager's receiver, and an earlier release's names for its parts."""

import pickle

import numpy as np
from gnuradio.mbbp.pocsag.equaliser import equalise
from gnuradio.mbbp.pocsag.lane import Lane
from gnuradio.mbbp.radio.pocsag.protocol import Page
from gnuradio.mbbp.radio.pocsag.receiver import Receiver
from gnuradio.mbbp.radio.pocsag.single_rate import SingleRateReceiver
from gnuradio.mbbp.radio.pocsag.transmitter import modulate, transmission
from paths import FIXTURES


def test_the_old_name_gives_the_class_itself():
    assert Lane is SingleRateReceiver


def test_a_receiver_that_was_pickled_within_a_page_goes_on():
    """The fixture is `Receiver(4800, [1200])` after the first 3,000 samples of this audio."""
    page = Page(8, 0, "12345" * 8)
    audio = modulate(transmission([page]), 4)
    receiver = pickle.loads((FIXTURES / "pickles_2" / "pocsag_receiver.pickle").read_bytes())
    [reception] = receiver.push(audio[3000:]) + receiver.finish()
    assert reception.lines() == [page.line(1200)]


def test_a_receiver_goes_on_from_a_pickle_as_it_would_have():
    pages = [Page(8, 0, "12345" * 40), Page(9, 1)]
    audio = np.random.default_rng(1).normal(modulate(transmission(pages), 4.2), 0.5)
    receiver, given = Receiver(5040, [1200]), []
    for piece in np.array_split(audio, 17):
        receiver = pickle.loads(pickle.dumps(receiver))
        given += receiver.push(piece)
    plain = Receiver(5040, [1200])
    given += receiver.finish()
    assert given == plain.push(audio) + plain.finish()
    assert len(given) == len(pages)


def test_the_equaliser_can_still_be_called():
    bits = np.random.default_rng(1).integers(0, 2, (4, 32))
    equalised = equalise(1.8 * bits.ravel() - 0.8, 0.1)
    np.testing.assert_array_equal(equalised.llr > 0, bits)
    assert equalised.evidence.min() > 20
