# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads past a buffer inside the library, for scripts/test-sanitizers to see ASan end Python."""

import numpy as np
from gnuradio import mbbp

code = mbbp.Code("golay24")
one_frame = np.ones(code.n, np.float32)
two_frames = np.lib.stride_tricks.as_strided(one_frame, (2, code.n), (one_frame.nbytes, 4))
mbbp.Decoder(code, "hard").decode(two_frames)
