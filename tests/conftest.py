# SPDX-License-Identifier: GPL-3.0-or-later
import pytest
from gnuradio import mbbp


@pytest.fixture(scope="session")
def golay():
    return mbbp.Code("golay24")


@pytest.fixture(params=mbbp.instruction_sets())
def instruction_set(request, monkeypatch):
    """Decoders made in the test run on each instruction set of this machine in turn."""
    monkeypatch.setenv("MBBP_SIMD", request.param)
    return request.param
