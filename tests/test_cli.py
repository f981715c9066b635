# SPDX-License-Identifier: GPL-3.0-or-later
"""The mbbp command."""

import subprocess
import sys
from pathlib import Path

from gnuradio import mbbp


def command(*arguments, **environment):
    program = Path(sys.executable).with_name("mbbp")
    return subprocess.run([program, *arguments], env=environment, capture_output=True, text=True)


def test_version():
    assert command("--version").stdout == f"gr-mbbp {mbbp.__version__}\n"


def test_companion_starts_with_the_module_and_its_blocks(tmp_path):
    stand_in = tmp_path / "gnuradio-companion"
    stand_in.write_text(
        "import os, sys\n"
        "from gnuradio import mbbp\n"
        "print(*sys.argv[1:], *os.environ['GRC_BLOCKS_PATH'].split(':'), sep='\\n')\n"
    )
    stand_in.chmod(0o755)
    started = command("companion", "my file.grc", PATH=str(tmp_path), GRC_BLOCKS_PATH="/mine")
    flowgraph, ours, theirs = started.stdout.splitlines()
    assert (flowgraph, theirs) == ("my file.grc", "/mine")
    assert (Path(ours) / "mbbp_decoder_fb.block.yml").is_file()


def test_a_missing_companion_is_one_line(tmp_path):
    failed = command("companion", PATH=str(tmp_path))
    assert failed.returncode == 1
    assert (
        failed.stderr == "mbbp: gnuradio-companion is not on PATH; install the gnuradio package\n"
    )
