# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a long flowgraph of fresh noisy words, and fails unless its memory stays flat."""

import argparse
import resource
import sys
import threading
from pathlib import Path

import numpy as np
import pmt
from gnuradio import blocks, digital, gr, mbbp  # type: ignore[attr-defined]

READINGS = 10
WORDS_PER_TAG = 1000

#: In bytes, after the first reading. Losing one with each of 1e8 words would make 9e7.
ALLOWED_GROWTH = 2e6


def resident_bytes() -> int:
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize()


def make_flowgraph(
    decoder: mbbp.Decoder, ebn0_db: float, frames: int
) -> tuple[gr.top_block, mbbp.error_rate_bf]:
    code = decoder.code
    tag = gr.tag_t()
    tag.key, tag.value = pmt.intern("mark"), pmt.PMT_T
    bits = np.random.default_rng(1).integers(0, 2, WORDS_PER_TAG * code.k)
    source = blocks.vector_source_b(bits.tolist(), repeat=True, tags=[tag])
    head = blocks.head(gr.sizeof_char, frames * code.k)
    errors = mbbp.error_rate_bf(code.k)

    flowgraph = gr.top_block()
    flowgraph.connect(source, head, (errors, 0))
    flowgraph.connect(
        head,
        mbbp.encoder_bb(code),
        digital.chunks_to_symbols_bf([-1, 1]),
        mbbp.awgn_channel_ff(ebn0_db, code.rate),
        mbbp.decoder_fb(decoder),
        (errors, 1),
    )
    return flowgraph, errors


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--code", default="golay24")
    parser.add_argument("--algorithm", default="auto")
    parser.add_argument("--ebn0-db", type=float, default=4)
    parser.add_argument("--frames", type=float, default=1e8)
    arguments = parser.parse_args()
    frames = int(arguments.frames)

    decoder = mbbp.Decoder(mbbp.Code(arguments.code), arguments.algorithm)
    flowgraph, errors = make_flowgraph(decoder, arguments.ebn0_db, frames)
    print(f"{'frames':>13}{'resident MB':>13}{'FER':>11}")
    readings = []
    running = threading.Thread(target=flowgraph.run, daemon=True)
    running.start()
    for step in range(1, READINGS + 1):
        while running.is_alive() and errors.frames() < frames * step // READINGS:
            running.join(0.01)
        readings.append(resident_bytes())
        print(f"{errors.frames():13,}{readings[-1] / 1e6:13.2f}{errors.fer():11.2e}", flush=True)
    running.join()
    if errors.frames() != frames:
        sys.exit(f"the flowgraph ended after {errors.frames():,} of {frames:,} frames")

    growth = max(readings) - readings[0]
    print(f"growth after the first reading: {growth / 1e6:.2f} MB")
    if growth > ALLOWED_GROWTH:
        sys.exit(f"that is more than {ALLOWED_GROWTH / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
