# SPDX-License-Identifier: GPL-3.0-or-later
"""An earlier release's name for the receiver of one baud rate still works."""

import pickle

from gnuradio.mbbp.pocsag.lane import Lane
from gnuradio.mbbp.radio.pocsag.protocol import Page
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
