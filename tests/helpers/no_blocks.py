# SPDX-License-Identifier: GPL-3.0-or-later
"""Uses gr-mbbp where it has no blocks, and prints what each block and command says it lacks.

It needs no pytest, so that scripts/test-install can run it in a plain venv. It writes files into
the current folder.
"""

import contextlib
import pydoc
import sys
from pathlib import Path

from gnuradio import mbbp
from gnuradio.mbbp import cli, pocsag
from gnuradio.mbbp.radio import audio
from gnuradio.mbbp.radio.pocsag.protocol import Page
from gnuradio.mbbp.radio.pocsag.transmitter import modulate, transmission
from scipy.io import wavfile


def command(line):
    printed = Path("printed.txt")
    with printed.open("w") as output, contextlib.redirect_stdout(output):
        cli.main(line.split())
    return printed.read_text()


def use_the_classes():
    [point] = mbbp.simulate("golay24", "auto", 3, errors=None, frames=20_000, seed=1)
    assert 0.01 < point.fer < 0.015  # ML's is 0.012

    link = mbbp.Link(mbbp.Code("golay24"))
    assert [packet.data for packet in link.receive(link.transmit(b"hello"))] == [b"hello"]

    framing = mbbp.Framing("0x1ACFFC1D", take=4)
    [frame] = framing.find(framing.symbols([1, 1, 0, 1]).repeat(5), samples_per_symbol=5)
    assert list(frame.llr > 0) == [1, 1, 0, 1]


def use_the_commands():
    assert "golay24" in command("codes")
    assert "golay24" in command("bases golay24")
    command("simulate golay24 --ebn0 2 --workers 2 -o golay.csv")
    command("plot golay.csv -o golay.png")
    assert Path("golay.png").read_bytes().startswith(b"\x89PNG")

    Path("message.txt").write_text("101100111000\n")
    command("encode golay24 message.txt -o symbols.f32")
    assert command("decode golay24 symbols.f32 --output-format text") == "101100111000\n"

    command("send message.txt -o air.sigmf-meta")
    assert command("receive air.sigmf-meta") == "101100111000\n"

    page = Page(1234567, 3, "No flowgraph")
    wavfile.write("page.wav", 12000, (9000 * modulate(transmission([page]), 10)).astype("<i2"))
    assert command("pocsag page.wav").startswith(page.line(1200))


def look_around():
    exec("from gnuradio.mbbp import *; decoder_fb, Code", {})
    assert set(mbbp.__all__) <= set(dir(mbbp))
    assert not hasattr(mbbp, "nothing")
    assert "class decoder_fb" in pydoc.plain(pydoc.render_doc(mbbp))


def print_what_is_lacking():
    for module in (mbbp, pocsag, audio):
        for name in module.__all__:
            if (getattr(module, name).__doc__ or "").startswith("Not available"):
                try:
                    getattr(module, name)(1, any_keyword=2)
                except ImportError as error:
                    print(error)
    radio = "--radio driver=none --frequency 1e8"
    for line in ("companion", f"send message.txt {radio}", f"receive {radio} -o received"):
        try:
            command(line)
        except SystemExit as error:
            print(error)


if __name__ == "__main__":
    assert not mbbp.HAS_BLOCKS
    use_the_classes()
    use_the_commands()
    look_around()
    print_what_is_lacking()
    assert not {"gnuradio.gr", "pmt"} & set(sys.modules)
