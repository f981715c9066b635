# SPDX-License-Identifier: GPL-3.0-or-later
"""The words that word_sync_ff loses, and examples/streaming_bpsk.grc against its ideal curve.

    .venv/bin/python benchmarks/streaming.py --plot docs/streaming_fer.png

It exits with 1 if either misses its target.

To count lost words, it starts each stream inside a word and drops one symbol, and reports the worst
of ten streams.
"""

import argparse
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from curves import compile_example, crossing, new_axes, save
from gnuradio import blocks, gr, mbbp  # type: ignore[attr-defined]
from numpy.typing import NDArray
from timing import timed

CODES = ("golay24", "bch(31,21)", "qr(47)", "dmr-emb", "bch(127,64)")
WORDS = 3_000
MOST_LOST = 0.03

EBN0_DB = (2, 2.5, 3, 3.5, 4, 4.5, 5)
COMPARED_RATES = (1e-2, 1e-3)
MOST_LOSS_DB = 1


def received(
    code: mbbp.Code, messages: NDArray[np.int64], ebn0_db: float, seed: int
) -> NDArray[np.float32]:
    deviation = (2 * code.rate * 10 ** (ebn0_db / 10)) ** -0.5
    symbols = np.random.default_rng(seed).normal(2.0 * code.encode(messages) - 1, deviation)
    return symbols.astype(np.float32)


def synchronised(code: mbbp.Code, symbols: NDArray[np.float32]) -> tuple[set[bytes], float]:
    """The words that come out, and the CPU time that the flowgraph took."""
    flowgraph, sink = gr.top_block(), blocks.vector_sink_f()
    flowgraph.connect(blocks.vector_source_f(symbols), mbbp.word_sync_ff(code), sink)
    _, seconds = timed(flowgraph.run)
    words = np.array(sink.data(), np.float32).reshape(-1, code.n)
    return {word.tobytes() for word in words}, seconds


def word_sync(trials: int) -> bool:
    print(f"Of {WORDS} words, the most lost at 2, 3 and 5 dB")
    met = True
    for code in map(mbbp.Code, CODES):
        random, row = np.random.default_rng(1), []
        for ebn0_db in (2, 3, 5):
            lost = []
            for seed in range(trials):
                words = received(code, random.integers(0, 2, (WORDS, code.k)), ebn0_db, seed)
                stream = np.delete(words, random.integers(words.size))[random.integers(1, code.n) :]
                found, _ = synchronised(code, stream)
                lost.append(sum(word.tobytes() not in found for word in words))
            row.append(max(lost))
        found, _ = synchronised(code, random.standard_normal(200_000, np.float32))
        print(f"{code.name:12}", *(f"{each:5}" for each in row))
        met &= row[-1] < MOST_LOST * WORDS and not found
    return met


def ideal_rates(ebn0_db: float, words: int) -> tuple[float, float]:
    """With perfect synchronisation: the code alone, and with the differential coding around it."""
    code = mbbp.Code("golay24")
    messages = np.random.default_rng(1).integers(0, 2, (words, code.k))
    wrong = mbbp.Decoder(code).decode(received(code, messages, ebn0_db, 2)).message != messages
    return wrong.any(axis=1).mean(), (wrong != np.roll(wrong, 1)).any(axis=1).mean()


def example_rate(program: Path, ebn0_db: float, words: int) -> float:
    """Words that it never counts are wrong."""
    command = [sys.executable, str(program), f"--ebn0-db={ebn0_db}", f"--words={words}"]
    [(counted, rate)] = re.findall(
        r"([\d,]+) words\nFER (\S+)", subprocess.check_output(command, text=True)
    )
    return 1 - int(counted.replace(",", "")) * (1 - float(rate)) / words


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--trials", type=int, default=10, help="of word_sync_ff, for each case")
    parser.add_argument("--words", type=int, default=500_000, help="for each point of the curves")
    parser.add_argument("--plot", type=Path, metavar="FILE.png")
    arguments = parser.parse_args()
    met = word_sync(arguments.trials)

    with tempfile.TemporaryDirectory() as folder:
        program = compile_example("streaming_bpsk", folder)
        rates = [
            (*ideal_rates(db, arguments.words), example_rate(program, db, arguments.words))
            for db in EBN0_DB
        ]
    axes, needed = new_axes("Eb/N0, dB", "Frame error rate"), []
    labels = ("ideal", "ideal, differential", "the example")
    for label, curve in zip(labels, np.transpose(rates), strict=True):
        axes.semilogy(EBN0_DB, curve, "o-", label=label)
        needed.append([crossing(EBN0_DB, list(np.log(curve)), np.log(r)) for r in COMPARED_RATES])
        print(
            f"{label:20}",
            *(f"{r:g} at {db:.2f} dB" for r, db in zip(COMPARED_RATES, needed[-1], strict=True)),
        )
    met &= bool(np.all(np.subtract(needed[2], needed[0]) <= MOST_LOSS_DB))
    if arguments.plot:
        save(axes, arguments.plot)
    sys.exit(0 if met else 1)


if __name__ == "__main__":
    main()
