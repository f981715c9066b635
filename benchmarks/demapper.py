# SPDX-License-Identifier: GPL-3.0-or-later
"""The demapper's speed beside the stock one's, and what estimating the noise costs in errors.

usage: .venv/bin/python benchmarks/demapper.py [speed] [estimate] [--seed N]
"""

import argparse
import itertools
import time
from typing import Any

import numpy as np
from gnuradio import blocks, digital, gr, mbbp  # type: ignore[attr-defined]
from numpy.typing import NDArray

CODES = ("golay24", "bch(63,16)", "bch(63,45)", "bch(127,64)")
ALGORITHMS = ("auto", "bp")
FRAMES = 60_000


def noisy(symbols: NDArray[Any], variance: float, random: np.random.Generator) -> NDArray[Any]:
    noise = random.normal(0, np.sqrt(variance / 2), (len(symbols), 2)) @ [1, 1j]
    return np.asarray(symbols + noise, np.complex64)


def symbols_a_second(block: Any, symbols: NDArray[Any], count: int) -> float:
    flowgraph = gr.top_block()
    flowgraph.connect(
        blocks.vector_source_c(symbols, True),
        blocks.head(gr.sizeof_gr_complex, count),
        block,
        blocks.null_sink(gr.sizeof_float),
    )
    start = time.perf_counter()
    flowgraph.run()
    return count / (time.perf_counter() - start)


def speed(random: np.random.Generator) -> None:
    stock = digital.constellation_16qam()
    print("16-QAM, in a flowgraph, the best of three runs")
    print(f"{'Es/N0':>6} {'demapper':38} {'symbols/s':>10} {'ratio':>6}")
    for esn0_db in (10, 25):
        variance = 10 ** (-esn0_db / 10)
        rows: dict[str, tuple[Any, Any]] = {
            "Constellation Soft Decoder": (stock, None),
            "16qam": ("16qam", variance),
            "16qam, noise estimated": ("16qam", None),
            "GNU Radio's object": (stock, variance),
            "GNU Radio's object, noise estimated": (stock, None),
        }
        speeds: list[float] = []
        for name, (constellation, noise) in rows.items():
            sent = random.choice(mbbp.constellation_points(constellation), 1 << 20)
            symbols = noisy(sent, variance, random)
            runs = [
                symbols_a_second(mbbp.demapper_cf(constellation, noise), symbols, 50_000_000)
                if speeds
                else symbols_a_second(digital.constellation_soft_decoder_cf(stock), symbols, 10**6)
                for _ in range(3)
            ]
            speeds.append(max(runs))
            print(f"{esn0_db:6} {name:38} {speeds[-1]:10.3g} {speeds[-1] / speeds[0]:6.0f}")


def estimated_llrs(symbols: NDArray[Any], modulation: str) -> NDArray[np.float32]:
    flowgraph, sink = gr.top_block(), blocks.vector_sink_f()
    flowgraph.connect(blocks.vector_source_c(symbols), mbbp.demapper_cf(modulation), sink)
    flowgraph.run()
    return np.array(sink.data(), np.float32)


def estimate(random: np.random.Generator) -> None:
    """On the same symbols, at a random gain, wherever the FER with the true noise is below 0.1."""
    print(f"wrong frames among {FRAMES:,}, with the noise known and estimated")
    for name, modulation, algorithm in itertools.product(CODES, ("qpsk", "16qam"), ALGORITHMS):
        code = mbbp.Code(name)
        if algorithm == "bp" and code.n > 64:
            continue
        decoder = mbbp.Decoder(code, algorithm, threads=2)
        width = np.log2(len(mbbp.constellation_points(modulation)))
        cells = []
        for ebn0_db in range(15):
            messages = random.integers(0, 2, (FRAMES, code.k))
            variance = 10 ** (-ebn0_db / 10) / (code.rate * width)
            received = noisy(
                mbbp.map_bits(code.encode(messages).ravel(), modulation), variance, random
            )

            def errors(llrs: NDArray[np.float32], sent: Any = messages, by: Any = decoder) -> int:
                frames = llrs[: len(llrs) - len(llrs) % by.code.n].reshape(-1, by.code.n)
                return int((by.decode(frames).message != sent[: len(frames)]).any(axis=1).sum())

            llrs = mbbp.demap(received, modulation, variance)
            if errors(llrs[: 500 * code.n]) > 75 or (known := errors(llrs)) >= FRAMES / 10:
                continue
            if known < 100:
                break
            found = errors(estimated_llrs(10 ** random.uniform(-6, 6) * received, modulation))
            cells.append(f"{ebn0_db} dB: {known} {found} ({found / known:.3f})")
        print(f"{name:11} {modulation:5} {algorithm:4} ", "; ".join(cells), flush=True)


def main() -> None:
    parts = {"speed": speed, "estimate": estimate}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=" or ".join(parts))
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    for name in arguments.parts or parts:
        parts[name](np.random.default_rng(arguments.seed))


if __name__ == "__main__":
    main()
