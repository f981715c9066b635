# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps the module paths of earlier releases, which programs import and pickles name.

Each old path gives the very module that has the new one, so no class exists twice.
"""

import importlib
import importlib.util
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType

_PACKAGE = __name__.rpartition(".")[0]

#: A package takes the modules in it along.
_MOVED = {
    "algorithms": "decoding.algorithms",
    "alist": "codes.files.alist",
    "arguments": "support.arguments",
    "catalogue": "codes.catalogue",
    "code": "codes.code",
    "construction": "codes",
    "decoder": "decoding.decoder",
    "decoder_spec": "decoding.spec",
    "pocsag": "radio.pocsag",
    "presets": "codes.presets",
    "search_progress": "support.search_progress",
    "streams": "cli._streams",
    "text_file": "support.text_file",
}


def _new_name(name: str) -> str | None:
    first, dot, rest = name.removeprefix(f"{_PACKAGE}.").partition(".")
    is_moved = name.startswith(f"{_PACKAGE}.") and first in _MOVED
    return f"{_PACKAGE}.{_MOVED[first]}{dot}{rest}" if is_moved else None


class _OldPaths:
    """The finder and the loader, as the import system asks for them."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        new = _new_name(name)
        if new is None or importlib.util.find_spec(new) is None:
            return None
        return ModuleSpec(name, self, loader_state=new)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        # An import gives whatever stands under the name once this returns.
        assert module.__spec__ is not None
        sys.modules[module.__name__] = importlib.import_module(module.__spec__.loader_state)


def old_attribute(name: str) -> ModuleType:
    """Such as `mbbp.catalogue`, with no import of its own."""
    if name not in _MOVED:
        raise AttributeError(f"module {_PACKAGE!r} has no attribute {name!r}")
    return importlib.import_module(f"{_PACKAGE}.{name}")


# First, or the usual finder would load a second copy of a module in a package that has moved.
sys.meta_path.insert(0, _OldPaths())

# The pickles of NumPy 2, which a venv or a cluster's worker may have, name these. NumPy knows them
# from 1.26.1 on. Their package gets no alias, or extensions would load NumPy's core a second time.
if importlib.util.find_spec("numpy._core") is None:
    for _name in ("multiarray", "numeric"):
        sys.modules[f"numpy._core.{_name}"] = importlib.import_module(f"numpy.core.{_name}")
