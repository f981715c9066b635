# SPDX-License-Identifier: GPL-3.0-or-later
import os
import shutil
import tempfile

import pytest
from gnuradio import mbbp


def pytest_configure(config):
    """Before any test module is read, since some make codes as they are."""
    cache = tempfile.TemporaryDirectory(prefix="mbbp-cache-")
    config.add_cleanup(cache.cleanup)
    os.environ["MBBP_CACHE_DIR"] = cache.name


@pytest.fixture(scope="session")
def golay():
    return mbbp.Code("golay24")


@pytest.fixture
def package_copy(tmp_path):
    """A copy of the installed package. It is the one found if PYTHONPATH is tmp_path."""
    # An editable install has two folders, and the first hides files of the second.
    for folder in reversed(mbbp.__path__):
        shutil.copytree(folder, tmp_path / "gnuradio" / "mbbp", dirs_exist_ok=True)
    return tmp_path / "gnuradio" / "mbbp"


@pytest.fixture(params=mbbp.instruction_sets())
def instruction_set(request, monkeypatch):
    """Decoders made in the test run on each instruction set of this machine in turn."""
    monkeypatch.setenv("MBBP_SIMD", request.param)
    return request.param
