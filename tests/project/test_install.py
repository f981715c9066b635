# SPDX-License-Identifier: GPL-3.0-or-later
"""The installed copy, and what it says in a wrong set-up. scripts/test-install does the rest."""

import inspect
import json
import os
import re
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import gnuradio
import numpy as np
import pytest
import yaml
from command import mbbp_command
from gnuradio import gr, mbbp
from paths import ROOT


def last_words(**variables):
    finished = subprocess.run(
        [sys.executable, "-c", "from gnuradio import mbbp"],
        env={**os.environ, **{name: str(value) for name, value in variables.items()}},
        stderr=subprocess.PIPE,
        text=True,
    )
    assert finished.returncode == 1
    return finished.stderr.splitlines()[-1]


def test_a_python_of_another_version_is_told_which_to_use(package_copy, tmp_path):
    build = json.loads((package_copy / "build.json").read_text())
    (package_copy / "build.json").write_text(json.dumps({**build, "python_version": "3.99"}))
    said = last_words(PYTHONPATH=tmp_path)
    assert "built for Python 3.99" in said
    assert f"use {build['python']}," in said


def test_a_newer_numpy_is_named_with_its_folder(tmp_path):
    (tmp_path / "numpy").mkdir()
    (tmp_path / "numpy" / "__init__.py").write_text("__version__ = '99.0.0'")
    said = last_words(PYTHONPATH=tmp_path)
    assert f"NumPy 99.0.0 in {tmp_path};" in said
    assert "pip uninstall numpy" in said


def test_bindings_of_another_pybind11_ask_for_a_new_build(package_copy, tmp_path):
    # Modules share their types through a key that names pybind11's internal version.
    [module] = package_copy.glob("_blocks.*.so")
    changed, count = re.subn(rb"(__pybind11_internals_v)\d", rb"\g<1>0", module.read_bytes())
    assert count > 0
    module.write_bytes(changed)
    said = last_words(PYTHONPATH=tmp_path)
    assert "unknown base type" in said
    assert "build it again" in said


def test_the_wheel_holds_pip_to_gnuradios_numpy():
    assert f"numpy=={np.__version__}" in metadata.requires("gr-mbbp")


def test_the_wheel_leaves_gnuradios_own_files_alone():
    inside = [path.parts for path in metadata.files("gr-mbbp") if "gnuradio" in path.parts[:2]]
    assert {parts[parts.index("gnuradio") + 1] for parts in inside} == {"mbbp"}
    assert Path(gnuradio.__file__).parent == Path(gr.__file__).parents[1]


def test_the_install_is_editable_unless_a_wheel_was_asked_for():
    folder = Path(mbbp_command("companion", "--blocks-path").stdout.removesuffix("\n"))
    files = [mbbp.__file__, inspect.getfile(mbbp.Code), folder]
    in_checkout = [not Path(file).is_relative_to(sys.prefix) for file in files]
    assert in_checkout == [not os.environ.get("MBBP_WHEEL")] * 3


@pytest.mark.parametrize("path", ["cmake/debian.cmake", "scripts/setup", "docs/install.md"])
def test_each_list_of_debian_packages_has_what_the_wheel_requires(path):
    always = [line for line in metadata.requires("gr-mbbp") if "extra" not in line]
    needed = {"python3-" + re.match(r"[\w-]+", line)[0] for line in always}
    assert "python3-numpy" in needed
    assert needed <= set(re.findall(r"python3-[\w-]+", (ROOT / path).read_text()))


def test_the_conda_recipe_has_the_wheels_version_and_requirements():
    recipe = yaml.safe_load((ROOT / ".conda/recipe/recipe.yaml").read_text())
    assert recipe["package"]["version"] == mbbp.__version__
    # Without the extras, and the pin of GNU Radio's NumPy.
    needed = {line for line in metadata.requires("gr-mbbp") if "==" not in line}
    listed = {line.replace(" ", "") for line in recipe["requirements"]["run"]}
    in_pips_names = {line.replace("-base", "").replace("pysound", "sound") for line in listed}
    assert in_pips_names == {"python", *needed}


def test_cmake_without_gnuradio_refuses_to_drop_the_blocks(tmp_path):
    command = ["cmake", "-S", ROOT, "-B", tmp_path, "-DCMAKE_DISABLE_FIND_PACKAGE_Gnuradio=ON"]
    finished = subprocess.run([*command, "-G", "Ninja"], capture_output=True, text=True)
    assert finished.returncode == 1
    assert "MBBP_BLOCKS=OFF pip install ." in finished.stderr


def test_a_highway_archive_of_another_hash_is_refused(tmp_path):
    (tmp_path / "highway.tar.gz").write_text("not the release")
    command = ["cmake", "-S", ROOT, "-B", tmp_path, "-G", "Ninja", "-DMBBP_CORE_ONLY=ON"]
    finished = subprocess.run(
        [*command, "-DCMAKE_DISABLE_FIND_PACKAGE_hwy=ON"],
        env={**os.environ, "MBBP_HIGHWAY_URL": str(tmp_path / "highway.tar.gz")},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert finished.returncode == 1
    assert "does not match expected value" in " ".join(finished.stdout.split())


def test_the_command_tells_where_the_blocks_are():
    folder = Path(mbbp_command("companion", "--blocks-path").stdout.removesuffix("\n"))
    assert {path.name for path in folder.iterdir()} == {path.name for path in ROOT.glob("grc/*")}
