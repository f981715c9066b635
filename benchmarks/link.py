# SPDX-License-Identifier: GPL-3.0-or-later
"""The packet link: packets lost, packets made up, and speed.

    .venv/bin/python benchmarks/link.py errors --plot docs/link_per.png
    .venv/bin/python benchmarks/link.py false speed

It exits with 1 if a target is missed.

In `errors`, Eb is the whole burst's energy for each bit of the packet, and a missed burst counts as
lost. Each burst has its own frequency offset within 0.1 of the symbol rate, clock error within
100 ppm and fractional timing. The phase walks by 1 degree rms a symbol, the DC offset is as strong
as the signal, and the gaps are random. The example modem keeps its own, easier channel. The ideal
receiver has the same burst, decoder and list.
"""

import argparse
import ctypes
import resource
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import modem
import numpy as np
from air import Air, Samples, broken_off, noise, random_bpsk, random_packets, tally
from curves import compile_example, crossing, new_axes, save
from gnuradio import blocks, digital, filter, gr, mbbp  # type: ignore[attr-defined]
from ideal_link import ideal_losses
from timing import missed, timed
from tqdm import tqdm

BATCH = 500
PIECE = 10_000_000
TARGET_DB = 4.6
M_ARENA_MAX = -8  # of glibc's malloc.h
LEAST_SAMPLES_A_SECOND = 2e6
SPEED_HEADING = f"{'':60} Msamples/s  of stock blocks  memory grows"


def link_of(name: str, arguments: argparse.Namespace) -> mbbp.Link:
    return mbbp.Link(mbbp.Code(name), arguments.samples, work_limit=arguments.work_limit)


def count_errors(link: mbbp.Link, size: int, ebn0_db: float, packets: int) -> list[int]:
    """How many were lost, wrong, and received twice."""
    counts = np.zeros(3, int)
    for seed in tqdm(range(packets // BATCH), f"{ebn0_db:g} dB", leave=False, disable=None):
        samples, sent = Air().carry(link, random_packets(BATCH, size, seed), ebn0_db, seed=seed)
        counts += tally(sent, link.receive(samples))
    return [int(count) for count in counts]


def errors(arguments: argparse.Namespace) -> bool:
    axes = new_axes("Eb/N0 of the whole burst, dB", "Packet error rate")

    def draw(
        label: str, points: list[float], rate_at: Callable[[float], float], style: str
    ) -> float:
        """Returns the Eb/N0 for 1 %. The curve ends at a point with few errors."""
        rates: list[float] = []
        while len(rates) < len(points) and min(rates, default=1) * arguments.packets > 20:
            rates.append(rate_at(points[len(rates)]))
        logs = np.log10([rate or np.nan for rate in rates])
        needed = crossing(points, list(logs), -2)
        print(f"{label}: 1 % at {needed:.2f} dB")
        print(*(f"  {db:g}: {rate:.4f}" for db, rate in zip(points, rates, strict=False)))
        axes.semilogy(points[: len(rates)], 10**logs, style, label=label, markersize=4)
        return needed

    def compare(name: str, colour: int) -> float:
        link, size, packets = link_of(name, arguments), arguments.bytes, arguments.packets
        points = [step / 4 for step in range(8, 60)]
        draw(
            f"{name}, ideal receiver",
            points,
            lambda db: ideal_losses(link, size, db, packets) / packets,
            f"C{colour}--",
        )
        return draw(
            name,
            points,
            lambda db: count_errors(link, size, db, packets)[0] / packets,
            f"C{colour}o-",
        )

    needed = {name: compare(name, i) for i, name in enumerate(arguments.code)}
    if arguments.plot:
        with tempfile.TemporaryDirectory() as folder:
            program = compile_example("burst_modem", folder)
            draw(
                "burst_modem.grc (golay24)",
                [step / 2 for step in range(10, 17)],
                lambda db: modem.packet_error_rate(program, "auto", db - modem.OVERHEAD_DB, 4),
                "C7s-",
            )
        save(axes, arguments.plot)
    met = arguments.bytes != 32 or needed.get("golay24", 0) <= TARGET_DB
    print(missed({f"1 % at {TARGET_DB} dB": met}))
    return met


def strangers(random: np.random.Generator) -> dict[str, Callable[[], Samples]]:
    """Pieces of signals that hold no burst. Each has its own frequency and SNR."""

    def on_the_air(signal: Samples) -> Samples:
        tone = np.exp(2j * np.pi * random.uniform(-0.03, 0.03) * np.arange(len(signal)))
        level = 10 ** random.uniform(-2, 0.5)
        return np.asarray(signal * tone + level * noise(len(signal), random), np.complex64)

    return {
        "noise": lambda: noise(PIECE, random),
        "a steady carrier": lambda: on_the_air(np.ones(PIECE, np.complex64)),
        "random BPSK": lambda: on_the_air(random_bpsk(PIECE // 4, 4, random)),
        "random QPSK": lambda: on_the_air(
            random_bpsk(PIECE // 4, 4, random) + 1j * random_bpsk(PIECE // 4, 4, random)
        ),
    }


def false(arguments: argparse.Namespace) -> bool:
    link = link_of(arguments.code[0], arguments)
    lost, wrong, twice = count_errors(link, arguments.bytes, 3.75, 100_000)
    print(f"100,000 packets at 3.75 dB: {lost} lost, {wrong} wrong, {twice} twice")
    for name, piece in strangers(np.random.default_rng(1)).items():
        pieces = tqdm(range(10**9 // PIECE), name, leave=False, disable=None)
        found = sum(len(link.receive(piece())) for _ in pieces)
        print(f"1e9 samples of {name}: {found} packets")
        wrong += found
    print(missed({"no wrong packet and no duplicate": wrong + twice == 0}))
    return wrong + twice == 0


def speed_of(chain: list[object], path: Path, count: int) -> float:
    """In samples for each CPU-second of the whole flowgraph."""
    flowgraph = gr.top_block()
    source = blocks.file_source(gr.sizeof_gr_complex, str(path), True)
    flowgraph.connect(source, blocks.head(gr.sizeof_gr_complex, count), *chain)
    return count / timed(flowgraph.run)[1]


def stock_receiver(link: mbbp.Link) -> list[object]:
    """The matched filter, timing loop and Costas loop that one would otherwise start from."""
    rate = link.samples_per_symbol
    taps = filter.firdes.root_raised_cosine(1, rate, 1, 0.35, int(8 * rate) + 1)
    return [
        filter.fir_filter_ccf(1, taps),
        digital.symbol_sync_cc(digital.TED_GARDNER, rate, 0.02),
        digital.costas_loop_cc(0.02, 2),
        blocks.null_sink(gr.sizeof_gr_complex),
    ]


def peak_megabytes() -> float:
    """Since the last call."""
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    Path("/proc/self/clear_refs").write_text("5")
    return peak


def inputs(link: mbbp.Link) -> Iterator[tuple[str, Samples]]:
    """What may be on the air. Bursts have no gaps between them, unless they break off."""

    def bursts(sender: mbbp.Link, size: int, ebn0_db: float) -> Samples:
        return Air(gap=0).carry(sender, random_packets(40_000 // (size + 8), size), ebn0_db)[0]

    yield "noise", noise(PIECE, np.random.default_rng(1))
    for size, db in ((1, 12), (32, 6), (32, 3.5), (32, 2), (1500, 5), (1500, 2.5)):
        yield f"{size} bytes at {db} dB", bursts(link, size, db)
    other = mbbp.Link(mbbp.Code("qr(47)"), link.samples_per_symbol)
    for size, db in ((1, 20), (32, 4), (32, 15), (1500, 4), (1500, 15)):
        yield f"another code, {size} bytes at {db} dB", bursts(other, size, db)
    for kept, gap in ((110, 0), (200, 1500), (1600, 0), (12_000, 0), (12_000, 13_000)):
        label = f"broken off after {kept} symbols, gaps of {gap}"
        yield label, broken_off(link, kept, gap, PIECE // 4, 10)


def speed_row(label: str, link: mbbp.Link, samples: Samples, least: float) -> bool:
    """Prints a row under SPEED_HEADING, and returns whether it meets the targets."""
    # Otherwise each flowgraph's threads would get heaps of their own, which looks like growth.
    ctypes.CDLL(None).mallopt(M_ARENA_MAX, 1)
    with tempfile.NamedTemporaryFile() as file:
        samples.tofile(file.name)
        stock = speed_of(stock_receiver(link), Path(file.name), PIECE)
        peak_megabytes()
        speed_of([mbbp.packet_rx(link)], Path(file.name), PIECE // 4)
        before = peak_megabytes()
        rate = speed_of([mbbp.packet_rx(link)], Path(file.name), PIECE)
        growth = peak_megabytes() - before
    checks = {"flat memory": growth < 5, f"{least / 1e6:g} Msamples/s": rate >= least}
    print(f"{label:60} {rate / 1e6:10.1f} {rate / stock:16.2f} {growth:10.1f} MB{missed(checks)}")
    return all(checks.values())


def speed(arguments: argparse.Namespace) -> bool:
    met = True
    print(SPEED_HEADING)
    for name in arguments.code:
        link = link_of(name, arguments)
        for label, samples in inputs(link):
            met &= speed_row(f"{name}, {label}", link, samples, LEAST_SAMPLES_A_SECOND)
    return met


def main() -> None:
    parts = {part.__name__: part for part in (errors, false, speed)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="+", choices=parts)
    parser.add_argument("--code", nargs="+", default=["golay24", "bch(127,64)"])
    parser.add_argument("--bytes", type=int, default=32, help="of a packet")
    parser.add_argument("--samples", type=float, default=4, help="a symbol")
    parser.add_argument("--work-limit", type=float, default=1, help="the link's")
    parser.add_argument("--packets", type=int, default=10_000, help="for each point of a curve")
    parser.add_argument("--plot", type=Path, metavar="FILE.png", help="with the example modem too")
    arguments = parser.parse_args()
    results = [parts[name](arguments) for name in arguments.parts]
    sys.exit(0 if all(results) else 1)


if __name__ == "__main__":
    main()
