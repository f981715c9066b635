# SPDX-License-Identifier: GPL-3.0-or-later
"""What llr_scaler_ff costs in wrong words, and how soon its LLRs are true.

    .venv/bin/python benchmarks/scaler.py

It exits with 1 if the scaler costs more than 1.2 times the wrong words, beyond chance.

It tries four codes of lengths 24 to 127, in bursts of 1 to 60 words, with gaps from 40 dB quieter
to 20 dB louder than the noise. Longer codes lose more while the gain climbs, by calculation 0.1 dB
at length 255, so they should be given `word_length`.
"""

import argparse
import sys

import numpy as np
from gnuradio import blocks, gr, mbbp  # type: ignore[attr-defined]
from numpy.typing import NDArray

Floats = NDArray[np.float32]

#: Eb/N0 in dB, at which about 1 word in 100 is wrong.
CODES = {"golay24": 3, "bch(63,36)": 2.5, "bch(127,64)": 2, "bch(127,106)": 3.8}
#: Words in a burst and in a gap, and the gap's noise over the burst's.
SHAPES = [
    (1, 5, 1),
    (3, 10, 1),
    (8, 8, 1),
    (20, 1, 1),
    (60, 2, 1),
    (60, 20, 1),
    (3, 10, 0.01),
    (3, 10, 0.1),
    (3, 10, 0.2),
    (3, 10, 10),
    (30, 10, 2),
]
MOST_RATIO = 1.2


def scaled(symbols: NDArray[np.float64], word_length: int = 0) -> Floats:
    flowgraph, sink = gr.top_block(), blocks.vector_sink_f()
    scaler = mbbp.llr_scaler_ff(word_length=word_length)
    flowgraph.connect(blocks.vector_source_f(symbols.ravel()), scaler, sink)
    flowgraph.run()
    return np.reshape(np.array(sink.data(), np.float32), symbols.shape)


def wrong_words(name: str, shape: tuple[int, int, float], words: int) -> tuple[int, int, int]:
    """Without the scaler, with it, and the words on which the two differ."""
    (burst, gap, loudness), code = shape, mbbp.Code(name)
    random = np.random.default_rng(1)
    sent = code.encode(random.integers(0, 2, (words // burst, burst, code.k)))
    deviation = (2 * code.rate * 10 ** (CODES[name] / 10)) ** -0.5
    gaps = random.normal(0, loudness * deviation, (len(sent), gap, code.n))
    symbols = np.hstack([gaps, random.normal(2.0 * sent - 1, deviation)])
    decoder = mbbp.Decoder(code)
    without, with_it = (
        (decoder.decode(soft[:, gap:]).codeword != sent).any(axis=-1)
        for soft in (symbols, scaled(symbols))
    )
    return without.sum(), with_it.sum(), np.sum(without != with_it)


def symbols_to_half(esn0_db: float, word_length: int) -> float:
    """The median over 50 bursts, with the same noise in the gaps."""
    random, variance = np.random.default_rng(1), 10 ** (-esn0_db / 10) / 2
    sent = np.hstack([np.zeros((50, 8_000)), random.choice([-1, 1], (50, 8_000))])
    symbols = random.normal(sent, variance**0.5)
    shares = (scaled(symbols, word_length) / (2 * symbols / variance))[:, 8_000:]
    return float(np.median(np.argmax(shares > 0.5, axis=1)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--words", type=int, default=20_000, help="for each case")
    words = parser.parse_args().words

    met = True
    print("Wrong words without and with the scaler, by words in a burst, in a gap, and its noise")
    print(" " * 14, *(name.rjust(18) for name in CODES))
    for shape in SHAPES:
        counts = [wrong_words(name, shape, words) for name in CODES]
        cells = (f"{a:6}{b:6}{b / a:6.2f}" for a, b, _ in counts)
        print("{:3}{:4}{:7g}".format(*shape), *cells, flush=True)
        met &= all(b <= MOST_RATIO * a + 2 * differing**0.5 for a, b, differing in counts)

    levels = (10, 3, 0, -3, -5)
    print("\nSymbols until the LLRs have half their true size, at an Es/N0 in dB of")
    print(" " * 14, *(f"{level:6}" for level in levels))
    for length in (0, 24):
        row = (f"{symbols_to_half(level, length):6.0f}" for level in levels)
        print(f"word_length={length:<2}", *row)
    sys.exit(0 if met else 1)


if __name__ == "__main__":
    main()
