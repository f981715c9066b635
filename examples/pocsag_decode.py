# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints the POCSAG pages in a recording of an FM discriminator.

A page whose address is in doubt is withheld, and doubtful text is printed as <?>.
"""

import argparse
import signal
import sys
from collections.abc import Callable
from typing import Any

from gnuradio import blocks, gr, mbbp  # type: ignore[attr-defined]
from gnuradio.mbbp import pocsag


def receive(
    audio: Any, sample_rate: float, baud: int, write: Callable[[str], object] = print
) -> None:
    """Runs the flowgraph of pocsag_receiver.grc on a source block."""
    sync = pocsag.sync(sample_rate, baud)
    decoder = mbbp.decoder_fb(mbbp.Decoder(mbbp.Code("pocsag")))
    pages = pocsag.pages(baud, write)

    flowgraph = gr.top_block()
    flowgraph.connect(audio, sync, decoder)
    flowgraph.connect(sync, (pages, 0))
    flowgraph.connect((decoder, 0), (pages, 1))
    flowgraph.connect((decoder, 1), blocks.null_sink(gr.sizeof_char))
    flowgraph.connect((decoder, 2), blocks.null_sink(gr.sizeof_int))
    flowgraph.connect((decoder, 3), (pages, 2))
    flowgraph.run()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "file", nargs="?", default="", metavar="FILE.wav", help="without one, a test signal"
    )
    parser.add_argument("--baud", type=int, choices=(512, 1200, 2400), default=1200)
    parser.add_argument(
        "--channel", type=int, default=0, help="counting from 1; by default, all are added"
    )
    arguments = parser.parse_args()

    # Each line is flushed, so Ctrl-C or a closed pipe can simply end the process.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    try:
        audio = pocsag.source(arguments.file, arguments.baud, arguments.channel)
        sample_rate = pocsag.sample_rate(arguments.file)
        receive(audio, sample_rate, arguments.baud)
    except (ValueError, OSError) as error:
        sys.exit(f"{parser.prog}: {error}")


if __name__ == "__main__":
    main()
