# SPDX-License-Identifier: GPL-3.0-or-later
"""mbbp ax25 against Dire Wolf, its wrong frames, the gain of CRC repair, and the commands' speed.

    .venv/bin/python benchmarks/packets.py ../shared/recordings
    .venv/bin/python benchmarks/packets.py --only generated squelch crc speed

The recordings are from Daniel Estévez's satellite-recordings. White noise is added to them, at a
level over the whole file's rms. It exits with 1 if a target is missed.
"""

import argparse
import json
import re
import resource
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from curves import crossing
from fsk import Floats, noise_for, shaped
from gnuradio import mbbp
from gnuradio.mbbp.radio.packets import ax25
from gnuradio.mbbp.radio.packets.receiver import ReceivedPacket, Receiver
from packet_signals import ax25_audio, ax25_frame, ax100_levels, open_squelch
from scipy import stats
from scipy.io import wavfile
from timing import missed

RATE = 48_000
PROGRAM = str(Path(sys.executable).with_name("mbbp"))

#: For each recording, the noise in dB at which Dire Wolf gets nearly all, and mbbp next to nothing.
NOISE_DB = {"irazu": (-9, -4), "tigrisat": (-17, -4), "us01": (-15, -6), "swiatowid-ax25": (-1, 5)}


def ours(
    audio: Floats, rate: float, baud: int, false_rate: float = ax25.FALSE_RATE
) -> list[ReceivedPacket]:
    """What `mbbp ax25` prints."""
    receiver = Receiver(ax25.modem(rate, baud, false_rate=false_rate))
    packets = receiver.push(audio) + receiver.finish()
    return [packet for packet in packets if ax25.is_credible(packet, false_rate)]


def write_wav(path: Path, audio: Floats, rate: int = RATE) -> None:
    wavfile.write(path, rate, (30_000 / np.abs(audio).max() * audio).astype(np.int16))


def dire_wolf(audio: Floats, rate: int, baud: int) -> list[bytes]:
    with tempfile.NamedTemporaryFile(suffix=".wav") as file:
        write_wav(Path(file.name), audio, rate)
        printed = subprocess.check_output(["atest", "-B", str(baud), "-F", "1", "-h", file.name])
    frames: list[bytes] = []
    for place, row in re.findall(rb"(?m)^\s+([0-9a-f]{3}):  ((?:[0-9a-f]{2} )+)", printed):
        frames += [b""] * (place == b"000")
        frames[-1] += bytes.fromhex(row.decode())
    return frames


def recordings(folder: Path) -> Iterator[tuple[str, Floats, int, set[bytes]]]:
    """Each one's name, audio, baud rate and frames."""
    known = json.loads((folder / "packets.json").read_text())
    for name in NOISE_DB:
        about = known[f"ax25/{name}.wav"]
        audio = wavfile.read(folder / "ax25" / f"{name}.wav")[1].astype(float)
        yield name, audio, about["baud"], set(map(bytes.fromhex, about["packets"]))


def noisy(audio: Floats, deviation: float, copies: int, random: np.random.Generator) -> Floats:
    return (audio + deviation * random.standard_normal((copies, len(audio)))).ravel()


def gain(arguments: argparse.Namespace) -> bool:
    met = True
    for name, audio, baud, sent in recordings(arguments.folder):
        levels, random = (
            range(NOISE_DB[name][1], NOISE_DB[name][0] - 1, -1),
            np.random.default_rng(1),
        )
        shares = np.zeros((2, len(levels)))
        for i, level in enumerate(levels):
            trials = noisy(audio, audio.std() * 10 ** (level / 20), 100, random)
            found = [each.data for each in ours(trials, RATE, baud)], dire_wolf(trials, RATE, baud)
            shares[:, i] = [sum(map(sent.__contains__, each)) / 100 / len(sent) for each in found]
        own, peers = (-crossing([-level for level in levels], row, 0.5) for row in shares)
        checks = {"gain": own - peers >= (1 if baud > 1200 else 0)}
        print(
            f"{name}: half the frames with noise of {own:.1f} dB, and Dire Wolf with "
            f"{peers:.1f} dB: {own - peers:.1f} dB gained{missed(checks)}",
            flush=True,
        )
        met &= all(checks.values())
    return met


def generated(_arguments: argparse.Namespace) -> bool:
    met = True
    for baud in (1200, 9600):
        with tempfile.NamedTemporaryFile(suffix=".wav") as file:
            command = ["gen_packets", "-B", str(baud), "-n", "100", "-o", file.name]
            subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
            rate, audio = wavfile.read(file.name)
        own, peers = len(ours(audio, rate, baud)), len(dire_wolf(audio.astype(float), rate, baud))
        checks = {"frames": own >= peers}
        print(f"gen_packets at {baud} baud: {own} of 100, and Dire Wolf {peers}{missed(checks)}")
        met &= all(checks.values())
    return met


def wrong(arguments: argparse.Namespace) -> bool:
    """A lax false_rate gives errors enough to count. Each level's row is for the default."""
    random = np.random.default_rng(1)
    everything = np.zeros((0, 2))
    print(f"{'':24} frames  wrong  stated")
    for name, audio, baud, sent in recordings(arguments.folder):
        first, *_, last = ours(audio, RATE, baud) * 2
        start, end = first.time - 300 / baud, last.time + (9 * len(last.data) + 200) / baud
        burst = audio[max(round(start * RATE), 0) : round(end * RATE)]
        for level in range(NOISE_DB[name][1] - 3, NOISE_DB[name][1] + 1):
            deviation = audio.std() * 10 ** (level / 20)
            packets = [
                packet
                for _ in range(arguments.trials // 100)
                for packet in ours(noisy(burst, deviation, 100, random), RATE, baud, 0.3)
            ]
            rows = np.reshape(
                [(each.data not in sent, 1 - each.confidence) for each in packets], (-1, 2)
            )
            strict = rows[rows[:, 1] <= ax25.FALSE_RATE]
            errors, stated = strict.sum(axis=0)
            print(f"{name:16}{level:4} dB {len(strict):7} {errors:6.0f} {stated:7.2f}", flush=True)
            everything = np.vstack([everything, rows])

    met = True
    for low, high in ((-1, 1e-3), (1e-3, 1e-2), (1e-2, 0.1), (0.1, 0.3)):
        rows = everything[(low < everything[:, 1]) & (everything[:, 1] <= high)]
        errors, stated = rows.sum(axis=0)
        checks = {
            "factor": stats.poisson.ppf(0.01, stated / 2)
            <= errors
            <= stats.poisson.isf(0.01, 2 * stated)
        }
        print(f"doubt up to {high:<12g}{len(rows):7} {errors:6.0f} {stated:7.2f}{missed(checks)}")
        met &= all(checks.values())
    return met


def through_command(pieces: Iterator[Floats], *words: str) -> tuple[int, float]:
    """The lines, and the seconds of audio for each second of CPU time, start-up included."""
    before, samples = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]), 0
    with tempfile.TemporaryFile() as lines:
        with subprocess.Popen(
            [PROGRAM, *words, f"--rate={RATE}"], stdin=subprocess.PIPE, stdout=lines
        ) as process:
            assert process.stdin
            for piece in pieces:
                samples += len(piece)
                process.stdin.write((6000 * piece).clip(-32767, 32767).astype("<i2").tobytes())
        if process.returncode != 0:
            sys.exit(f"mbbp {words[0]} failed")
        lines.seek(0)
        count = lines.read().count(b"\n")
    return count, samples / RATE / (sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)


def squelch(_arguments: argparse.Namespace) -> bool:
    met = True
    for command in ("ax25", "ax100", "pocsag"):
        random = np.random.default_rng(1)
        pieces = (open_squelch(2 * RATE, width, random) for width in np.linspace(0.1, 0.6, 1800))
        lines, ratio = through_command(pieces, command)
        checks = {"speed": ratio >= 100, "lines": lines == 0}
        print(
            f"{command}, an hour of an open squelch: {lines} lines, "
            f"{ratio:.0f} times real time{missed(checks)}",
            flush=True,
        )
        met &= all(checks.values())
    return met


def speed(_arguments: argparse.Namespace) -> bool:
    """The packets follow each other without a gap, and the commands listen at all their rates."""
    random, met = np.random.default_rng(1), True
    frames = [ax25_frame("N0CALL", "APRS", random.bytes(100)) for _ in range(100)]
    signals = {
        ("ax25", 1200): ax25_audio(frames, RATE, 1200) * 2**0.5,
        ("ax25", 9600): ax25_audio(frames, RATE, 9600),
        ("ax100", 9600): shaped(np.concatenate([*map(ax100_levels, frames)]), "gaussian", 5),
    }
    for (command, baud), audio in signals.items():
        for esn0_db in (14, 8 if command == "ax25" else 6):
            copies, deviation = round(600 * RATE / len(audio)), noise_for(2, esn0_db, RATE / baud)
            pieces = (random.normal(audio, deviation) / (1 + deviation) for _ in range(copies))
            lines, ratio = through_command(pieces, command)
            checks = {"speed": ratio >= 100}
            print(
                f"{command} at {baud} baud and {esn0_db} dB: {lines / copies:.0f} % come out, "
                f"{ratio:.0f} times real time{missed(checks)}",
                flush=True,
            )
            met &= all(checks.values())
    return met


def repairs(name: str, esn0_db: float, packets: int) -> tuple[float, int]:
    """The share of the packets of 64 bytes that are lost, and the number that are wrong."""
    crc, random, variance = mbbp.Crc(name), np.random.default_rng(1), 10 ** (-esn0_db / 10) / 2
    lost = errors = 0
    for _ in range(packets // 1000):
        data = random.integers(0, 256, (1000, 64), np.uint8)
        levels = 2.0 * crc.append(np.unpackbits(data, axis=1, bitorder="little")) - 1
        for sent, llr in zip(
            data, 2 / variance * random.normal(levels, variance**0.5), strict=True
        ):
            packet = crc.repair(llr)
            lost += not packet.valid
            errors += packet.valid and packet.data != sent.tobytes()
    return lost / packets, errors


def crc(_arguments: argparse.Namespace) -> bool:
    met = True
    for name, first_db in (("crc-32", 5.4), ("crc-16-x25", 6.9)):
        bit_errors = 1 - 0.99 ** (1 / (512 + mbbp.Crc(name).num_bits))
        plain_db = 10 * np.log10(stats.norm.isf(bit_errors) ** 2 / 2)
        levels = [first_db + 0.2 * step for step in range(4)]
        needed_db = crossing(
            levels, [1 - repairs(name, level, 20_000)[0] for level in levels], 0.99
        )
        lost, errors = repairs(name, needed_db, 1_000_000)
        checks = (
            {"gain": plain_db - needed_db >= 3, "wrong": errors == 0} if name == "crc-32" else {}
        )
        print(
            f"{name}: {lost:.2%} lost at {needed_db:.2f} dB, where the check alone needs "
            f"{plain_db:.2f} dB; {errors} wrong in a million{missed(checks)}",
            flush=True,
        )
        met &= all(checks.values())
    return met


PARTS: dict[str, Callable[[argparse.Namespace], bool]] = {
    part.__name__: part for part in (gain, generated, wrong, squelch, speed, crc)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, nargs="?", help="of packets.json and ax25/")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--trials", type=int, default=3000, help="at each level of `wrong`")
    arguments = parser.parse_args()
    if {"gain", "wrong"} & set(arguments.only) and arguments.folder is None:
        parser.error("gain and wrong need the folder of recordings; name it, or use --only")
    if {"gain", "generated"} & set(arguments.only) and shutil.which("atest") is None:
        sys.exit("atest is not on PATH; install the package direwolf")
    met = [PARTS[name](arguments) for name in arguments.only]
    sys.exit(0 if all(met) else 1)


if __name__ == "__main__":
    main()
