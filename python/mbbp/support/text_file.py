# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads text files however an editor saved them, and writes them whole or not at all."""

import codecs
import contextlib
import fcntl
import io
import json
import os
import secrets
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

FilePath = str | os.PathLike[str]

MOST_BYTES = 64 << 20


def read_text(path: FilePath) -> str:
    return as_text(read_bytes(path))


def read_bytes(path: FilePath) -> bytes:
    with Path(path).open("rb") as file:
        # A pipe or a device has no size, so the read is bounded as well.
        too_large = os.fstat(file.fileno()).st_size > MOST_BYTES
        content = b"" if too_large else file.read(MOST_BYTES + 1)
    if too_large or len(content) > MOST_BYTES:
        raise ValueError(f"{path}: such a file may have at most {MOST_BYTES >> 20} MiB")
    return content


def as_text(content: bytes) -> str:
    return text_decoder(content).decode(content, final=True)


def text_decoder(head: bytes) -> io.IncrementalNewlineDecoder:
    """It ends each line with a line feed, and gives U+FFFD for a byte of a code page."""
    # A guess at the code page would misread some tables of numbers, whose letters mean little.
    decoder = codecs.getincrementaldecoder(json.detect_encoding(head))(errors="replace")
    return io.IncrementalNewlineDecoder(decoder, translate=True)


@contextlib.contextmanager
def naming_file(path: FilePath) -> Iterator[None]:
    """Puts the path before each ValueError, and before the line that it names."""
    try:
        yield
    except ValueError as error:
        is_placed = str(error).startswith(("line ", "point "))
        raise ValueError(f"{path}{',' if is_placed else ':'} {error}") from None


def write_text(path: FilePath, text: str) -> None:
    content = text.encode()
    if len(content) > MOST_BYTES:
        raise ValueError(
            f"{path} would have {len(content) >> 20} MiB, and files of over {MOST_BYTES >> 20} "
            f"MiB are not read; write fewer matrices or rows"
        )
    write_bytes(path, content)


def write_bytes(path: FilePath, content: bytes) -> None:
    with replacing(path) as file:
        file.write(content)


def require_writable(path: FilePath) -> None:
    """Raises now what `replacing` would after long work."""
    target = Path(os.path.realpath(path))
    with _blaming(path):
        if target.is_file() or target.is_dir() or os.fspath(path).endswith(os.sep):
            io.FileIO(path, "a").close()
        if target.is_file() or not Path(path).exists():
            tempfile.TemporaryFile(dir=target.parent).close()


@contextlib.contextmanager
def replacing(path: FilePath) -> Iterator[BinaryIO]:
    """A file to write, which takes the path only once it is whole. A failure changes nothing."""
    if Path(path).exists() and not Path(path).is_file():  # such as /dev/stdout
        with Path(path).open("wb") as device:
            yield device
        return
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".mbbp-{secrets.token_hex(8)}")
    try:
        with _blaming(path):
            with draft.open("wb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())  # or a power cut could leave the new name on no data
            if target.exists():
                target.open("ab").close()  # a rename alone would replace a read-only file
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
    finally:
        if draft.exists():
            draft.unlink()


@contextlib.contextmanager
def taking_turns(path: FilePath) -> Iterator[None]:
    """Keeps other users of this function from the path, so that one can read it and replace it.

    The lock is on the folder, since a file that is replaced would not pass its lock on.
    """
    with _blaming(path):
        folder = os.open(Path(os.path.realpath(path)).parent, os.O_RDONLY)
    try:
        with contextlib.suppress(OSError):  # Some file systems of clusters have no locks.
            fcntl.flock(folder, fcntl.LOCK_EX)
        yield
    finally:
        os.close(folder)


@contextlib.contextmanager
def _blaming(path: FilePath) -> Iterator[None]:
    """An error names the user's path, and not a draft's."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
