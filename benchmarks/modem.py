# SPDX-License-Identifier: GPL-3.0-or-later
"""The packet error rate of examples/burst_modem.grc, with soft and with hard decoding.

    .venv/bin/python benchmarks/modem.py --plot docs/modem_per.png

It exits with 1 if soft decoding gains less than its target.

The channel has a frequency offset of 0.002 of the symbol rate and a clock error of 100 ppm. A
missed burst counts as an error, and Eb/N0 counts the payload's energy alone.
"""

import argparse
import string
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from curves import compile_example, crossing, new_axes, save
from tqdm import tqdm

PACKET_BYTES = 32
#: For each curve, its algorithm and its values of Eb/N0 in dB.
CURVES = {
    "soft": ("auto", [2.5, 3, 3.5, 4, 4.5, 5, 5.5]),
    "hard": ("hard", [4, 4.5, 5, 5.5, 6, 6.5, 7, 7.5]),
}
COMPARED_RATES = (0.1, 0.01)
LEAST_GAIN_DB = 1.5

#: What Eb/N0 gains in dB if it counts a whole burst for the text, not 576 symbols for 288 bits.
OVERHEAD_DB = 10 * np.log10(912 / 256 / 2)

#: The text of one run is an argument of its command, and those have a limit.
PACKETS_A_RUN = 1000


def packet_error_rate(modem: Path, algorithm: str, ebn0_db: float, runs: int) -> float:
    passed = 0
    for seed in range(1, runs + 1):
        random = np.random.default_rng(seed)
        text = "".join(random.choice(list(string.ascii_letters), PACKETS_A_RUN * PACKET_BYTES))
        options = {"text": text, "algorithm": algorithm, "ebn0-db": ebn0_db, "seed": seed}
        command = [sys.executable, str(modem), *(f"--{key}={v}" for key, v in options.items())]
        passed += int(subprocess.check_output(command).splitlines()[-1].split()[0])
    return 1 - passed / (runs * PACKETS_A_RUN)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=2, help=f"of {PACKETS_A_RUN} packets a point")
    parser.add_argument("--plot", type=Path, metavar="FILE.png")
    arguments = parser.parse_args()

    axes = new_axes("Eb/N0 of the coded bytes, dB", "Packet error rate")
    needed_db = []
    with tempfile.TemporaryDirectory() as folder:
        modem = compile_example("burst_modem", folder)
        for label, (algorithm, ebn0_db) in CURVES.items():
            points = tqdm(ebn0_db, label, leave=False, disable=None)
            rates = [packet_error_rate(modem, algorithm, db, arguments.runs) for db in points]
            print(
                label,
                *(f"{db:g} dB: {rate:.4f}" for db, rate in zip(ebn0_db, rates, strict=True)),
                sep="  ",
            )
            logs = np.log10([rate or np.nan for rate in rates])
            axes.semilogy(ebn0_db, 10**logs, "o-", label=label)
            needed_db.append(
                [crossing(ebn0_db, list(logs), np.log10(rate)) for rate in COMPARED_RATES]
            )

    met = True
    for rate, soft, hard in zip(COMPARED_RATES, *needed_db, strict=True):
        print(f"PER {rate:g} at {soft:.1f} and {hard:.1f} dB: {hard - soft:.1f} dB gained")
        met &= hard - soft >= LEAST_GAIN_DB
    if arguments.plot:
        save(axes, arguments.plot)
    sys.exit(0 if met else 1)


if __name__ == "__main__":
    main()
