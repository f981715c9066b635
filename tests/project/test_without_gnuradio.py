# SPDX-License-Identifier: GPL-3.0-or-later
"""A Python that has no GNU Radio, and a copy that was built without it.

These tests compile nothing: they use this install's files. scripts/test-install builds real ones.
"""

import json
import os
import pickle
import shutil
import site
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import numpy as np
import pytest
from gnuradio import mbbp
from gnuradio.mbbp import pocsag
from paths import HELPERS, ROOT

GNURADIOS_VENV = "/opt/radio/bin/python3 -m venv --system-site-packages FOLDER"


def run(python, *arguments, **variables):
    environment = {**os.environ, **{name: str(value) for name, value in variables.items()}}
    return subprocess.run([python, *arguments], env=environment, capture_output=True, text=True)


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    """No program of GNU Radio is on PATH, until a test adds one."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("MBBP_BLOCKS", raising=False)


def put_gnuradio_on_path(python="/opt/radio/bin/python3"):
    Path("gr_modtool").write_text(f"#!{python}\n")
    Path("gr_modtool").chmod(0o755)


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    """The Python of a venv that has this one's packages, but for GNU Radio and gr-mbbp."""
    folder = tmp_path_factory.mktemp("plain")
    venv.create(folder, symlinks=True)
    [packages] = folder.glob("lib/python*/site-packages")
    for source in filter(Path.is_dir, map(Path, site.getsitepackages())):
        for each in source.iterdir():
            is_hidden = each.name in ("gnuradio", "pmt") or "mbbp" in each.name
            if not is_hidden and not (packages / each.name).is_symlink():
                (packages / each.name).symlink_to(each)
    return folder / "bin" / "python"


@pytest.fixture
def copy(package_copy, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    return package_copy


@pytest.fixture
def copy_without_blocks(copy):
    build = json.loads((copy / "build.json").read_text())
    (copy / "build.json").write_text(json.dumps({**build, "python": "", "numpy": ""}))
    next(copy.glob("_blocks.*.so")).unlink()


def a_block_says(python):
    finished = run(python, "-c", "from gnuradio import mbbp; mbbp.decoder_fb()")
    return finished.stderr.splitlines()[-1].removeprefix("ImportError: mbbp.decoder_fb ")


def test_all_but_the_blocks_works_and_each_of_them_says_what_it_lacks(plain, copy_without_blocks):
    finished = run(plain, HELPERS / "no_blocks.py")
    assert finished.returncode == 0, finished.stderr
    blocks = [
        f"mbbp.{name}"
        for name in mbbp.__all__
        if getattr(getattr(mbbp, name), "__module__", "").endswith(("blocks", "frame_sync"))
    ]
    assert {"mbbp.decoder_fb", "mbbp.fec_encoder", "mbbp.frame_sync"} < set(blocks)
    blocks += [f"pocsag.{name}" for name in pocsag.__all__]
    blocks += ["audio.sample_rate", "audio.wav_source"]
    lack = f"needs GNU Radio, which {plain} does not have; install GNU Radio with apt or conda"
    assert [line.partition(", and then")[0] for line in finished.stdout.splitlines()] == [
        f"{name} {lack}" for name in [*blocks, "mbbp: Companion", "mbbp: --radio", "mbbp: --radio"]
    ]


def test_a_block_names_the_python_that_has_gnuradio(plain, copy_without_blocks):
    put_gnuradio_on_path()
    assert a_block_says(plain).endswith(f"from its source, in a venv made by `{GNURADIOS_VENV}`")


def test_a_copy_with_blocks_names_the_python_that_they_were_built_for(plain, copy):
    python = json.loads((copy / "build.json").read_text())["python"]
    assert f"use {python}, or a venv made by `{python} -m venv" in a_block_says(plain)


def test_beside_gnuradio_a_copy_without_blocks_asks_for_a_new_build(copy_without_blocks):
    said = a_block_says(sys.executable)
    assert said.endswith(f"`MBBP_BLOCKS=ON {sys.executable} -m pip install .`")


def test_pickles_go_there_and_back(plain, copy_without_blocks, golay):
    decoder = mbbp.Decoder(golay, "mbbp")
    llr = np.random.default_rng(1).normal(size=(50, golay.n))
    things = (decoder, mbbp.Link(golay, modulation="qpsk"), mbbp.Framing.preset("ax100"), llr)
    Path("things").write_bytes(pickle.dumps(things))
    program = """import pickle
decoder, link, framing, llr = pickle.load(open("things", "rb"))
pickle.dump((decoder.decode(llr), decoder, link, framing), open("things", "wb"))"""
    assert run(plain, "-c", program).stderr == ""
    result, again, link, framing = pickle.loads(Path("things").read_bytes())
    np.testing.assert_array_equal(result.message, decoder.decode(llr).message)
    assert (again.stages, link.modulation, type(framing)) == (decoder.stages, "qpsk", mbbp.Framing)


def test_a_pickle_from_numpy_2_opens_with_gnuradios_numpy(golay):
    """A plain venv has the newest NumPy, and GNU Radio may have an old one."""
    pickled = pickle.dumps(golay, protocol=2).replace(b"numpy.core.", b"numpy._core.")
    assert b"numpy._core." in pickled
    assert pickle.loads(pickled) == golay


def kind_of_build(python, **variables):
    """The choice for CMake, its notice, the build's requirements and the wheel's."""
    script = ROOT / "cmake" / "wheel_kind.py"
    hooks = """import runpy, sys
hooks = runpy.run_path(sys.argv[1])
print(*hooks["get_requires_for_dynamic_metadata"]({}))
print(*hooks["dynamic_metadata"]({}, {})["dependencies"])"""
    choice = run(python, script, **variables)
    needs = run(python, "-c", hooks, script, **variables).stdout.splitlines()
    return choice.stdout.strip(), choice.stderr, *needs


WITH_BLOCKS = ("ON", "", "", f"numpy=={np.__version__}")


def test_pip_builds_the_blocks_where_there_is_gnuradio():
    assert kind_of_build(sys.executable) == WITH_BLOCKS


def test_pip_leaves_them_out_of_a_plain_venv_and_says_so(plain):
    put_gnuradio_on_path()
    choice, notice, to_build, to_run = kind_of_build(plain)
    assert (choice, to_build, to_run) == ("OFF", "pybind11>=2.12", "")
    assert "WITHOUT its blocks" in notice and GNURADIOS_VENV in notice


def test_a_plain_venv_of_gnuradios_own_python_gets_no_blocks(plain):
    put_gnuradio_on_path(sys._base_executable)
    assert kind_of_build(plain)[0] == "OFF"


def test_an_earlier_install_is_not_taken_for_gnuradio(plain, copy):
    assert kind_of_build(plain)[0] == "OFF"


def test_pip_builds_the_blocks_for_a_gnuradio_that_only_pythonpath_leads_to(tmp_path):
    # A copy of the interpreter, with the standard library alone, is another Python.
    standard = Path(sysconfig.get_path("stdlib"))
    library, python = tmp_path / "other/lib" / standard.name, tmp_path / "other/bin/python3"
    shutil.copytree(standard, library, ignore=shutil.ignore_patterns("*-packages", "test"))
    python.parent.mkdir()
    shutil.copy(Path(sys.executable).resolve(), python)
    assert kind_of_build(python)[0] == "OFF"
    put_gnuradio_on_path(python)
    assert kind_of_build(python)[0] == "ON"


def test_the_variable_overrules_the_choice(plain):
    assert kind_of_build(plain, MBBP_BLOCKS="ON") == WITH_BLOCKS
    assert kind_of_build(sys.executable, MBBP_BLOCKS="OFF") == ("OFF", "", "pybind11>=2.12", "")
    assert "must be ON or OFF, not 'no'" in kind_of_build(plain, MBBP_BLOCKS="no")[1]
