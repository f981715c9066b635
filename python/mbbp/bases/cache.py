# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps the results of slow searches in the user's cache folder.

The folder only ever saves time: what cannot be read is searched for again, and what cannot
be written is not kept.
"""

import contextlib
import hashlib
import io
import os
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._code import VERSION

Arrays = list[NDArray[Any]]

#: Raise this when a search comes to give other results for the same request.
_REVISION = 1
_WORTH_KEEPING_SECONDS = 0.05
_MOST_BYTES = 64 << 20
_SUFFIX = ".mbbp-search"


def cached(request: tuple[object, ...], search: Callable[[], Arrays]) -> Arrays:
    """The search's result. The request's repr must hold all that it depends on."""
    key = hashlib.sha256(repr((VERSION, _REVISION, request)).encode()).hexdigest()
    # RuntimeError: the user has no home folder.
    with contextlib.suppress(OSError, RuntimeError):
        if (kept := _read(key)) is not None:
            return kept
    start = time.thread_time()
    result = search()
    if time.thread_time() - start >= _WORTH_KEEPING_SECONDS:
        with contextlib.suppress(OSError, RuntimeError):
            _write(key, result)
            _remove_oldest()
    return result


def _folder() -> Path:
    if chosen := os.environ.get("MBBP_CACHE_DIR"):
        return Path(chosen)
    shared = Path(os.environ.get("XDG_CACHE_HOME", ""))
    return (shared if shared.is_absolute() else Path.home() / ".cache") / "gr-mbbp"


def _seal(key: str, payload: bytes) -> bytes:
    """Tells a file that is damaged, or that answers another request."""
    return hashlib.sha256(key.encode() + payload).digest()


def _read(key: str) -> Arrays | None:
    path = _folder() / (key + _SUFFIX)
    if not path.is_file() or path.stat().st_size > _MOST_BYTES:
        return None
    content = path.read_bytes()
    seal, payload = content[:32], content[32:]
    if seal != _seal(key, payload):
        return None
    with np.load(io.BytesIO(payload)) as arrays:
        return list(arrays.values())


def _write(key: str, arrays: Arrays) -> None:
    buffer = io.BytesIO()
    np.savez_compressed(buffer, *arrays)
    payload = buffer.getvalue()
    folder = _folder()
    folder.mkdir(parents=True, exist_ok=True)
    # With the suffix, a draft that a kill leaves behind is removed in its turn.
    descriptor, draft = tempfile.mkstemp(_SUFFIX, dir=folder)
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(_seal(key, payload) + payload)
        Path(draft).replace(folder / (key + _SUFFIX))
    finally:
        Path(draft).unlink(missing_ok=True)


def _remove_oldest() -> None:
    files = [(path.stat(), path) for path in _folder().glob("*" + _SUFFIX)]
    size = 0
    for status, path in sorted(files, key=lambda file: -file[0].st_mtime_ns):
        size += status.st_size
        if size > _MOST_BYTES:
            path.unlink()
