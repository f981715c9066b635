# SPDX-License-Identifier: GPL-3.0-or-later
"""Discriminator audio from a file."""

import os
from pathlib import Path
from typing import Any

from gnuradio import blocks, gr  # type: ignore[attr-defined]

from ..text_file import FilePath
from .protocol import check_baud
from .transmitter import DEMO_RATE, demo_signal


def _open(path: FilePath) -> Any:
    # For the system's reason: GNU Radio gives the same error whatever went wrong.
    Path(path).open("rb").close()
    # It would also log the failure to standard output, among the pages.
    log = gr.logging()
    level = log.default_level()
    log.set_default_level(gr.log_levels.critical)
    try:
        return blocks.wavfile_source(os.fspath(path), False)
    except RuntimeError:
        raise ValueError(f"{path} holds no audio that can be read; convert it to WAV") from None
    finally:
        log.set_default_level(level)


def sample_rate(path: FilePath = "") -> int:
    """That of `source` with the same path."""
    return int(_open(path).sample_rate()) if path else DEMO_RATE


class source(gr.hier_block2):  # type: ignore[misc]
    """The audio of a WAV file or, with no path, a test signal at that baud rate.

    Args:
        channel: the one to take, counting from 1. With 0, they are added.
    """

    def __init__(self, path: FilePath = "", baud: int = 1200, channel: int = 0) -> None:
        check_baud(baud)
        audio = _open(path) if path else blocks.vector_source_f(demo_signal(baud))
        channels = audio.channels() if path else 1
        if not 0 <= channel <= channels:
            raise ValueError(f"there is no channel {channel}; the audio has {channels}")

        super().__init__(
            "pocsag_source", gr.io_signature(0, 0, 0), gr.io_signature(1, 1, gr.sizeof_float)
        )
        taken = [float(channel in (0, port + 1)) for port in range(channels)]
        mix = blocks.multiply_matrix_ff([taken], gr.TPP_DONT)
        for port in range(channels):
            self.connect((audio, port), (mix, port))
        self.connect(mix, self)
