# SPDX-License-Identifier: GPL-3.0-or-later
"""Workers on a Dask cluster. Its scheduler gives a dead worker's tasks to another.

A run uses all the workers' threads, or `workers` of them, and waits while there are none. Only the
machine that starts the run needs its files.
"""

import contextlib
import functools
import logging
import math
import pickle
import textwrap
import threading
import time
import zlib
from collections.abc import Iterator
from concurrent.futures import CancelledError, Future
from typing import Any

from .. import _simulation
from .._code import VERSION
from .contenders import Contender
from .workers import Outcome, Task

#: How long a scheduler may take to answer.
_PATIENCE_SECONDS = 10

#: How often the workers are counted, since they may come and go.
_CENSUS_SECONDS = 1

#: What a scheduler handles with ease.
_TASKS_PER_SECOND = 200

_log = logging.getLogger(__name__)


class Cluster:
    def __init__(self, contenders: list[Contender], size: int | None, address: str) -> None:
        self._address = address
        self._most = size
        self._threads: int | None = None
        self._counted_at = -math.inf
        self._dask = _import_dask()
        # Sent with every task. Data scattered once would be lost with the worker that held it.
        self._parcels = {each.label: _pack(each) for each in contenders}
        self._needs = f"gr-mbbp {VERSION}"
        if any(each.function for each in contenders):
            self._needs += " and all that your decoder imports"
        self._client = _connect(self._dask, address)
        self._executor = self._client.get_executor(pure=False)

    def size(self) -> int:
        if time.monotonic() - self._counted_at > _CENSUS_SECONDS:
            with self._plain_errors():
                answer = self._client.sync(
                    self._client.scheduler.ncores, callback_timeout=3 * _PATIENCE_SECONDS
                )
            threads = sum(answer.values())
            if threads == 0 and self._threads != 0:
                _log.warning("the Dask scheduler at %s has no workers; waiting", self._address)
            self._threads, self._counted_at = threads, time.monotonic()
        # One task waits on an empty cluster, so that an adaptive one starts workers.
        threads = self._threads or 1
        return min(threads, self._most or threads)

    def task_seconds(self) -> float:
        return min(max(0.5, self.size() / _TASKS_PER_SECOND), 5)

    def submit(self, label: str, task: Task) -> Future[Outcome]:
        with self._plain_errors():
            future: Future[Outcome] = self._executor.submit(
                count_frames, VERSION, self._parcels[label], task
            )
        return future

    def discard(self, future: Future[Outcome]) -> None:
        """It may run on. Dask logs an error if a task ends just as it is cancelled."""

    def outcome(self, future: Future[Outcome]) -> Outcome | None:
        # Dask gives a task up when four workers have died with it, though it is rarely the cause.
        with self._plain_errors(), contextlib.suppress(self._dask.KilledWorker):
            return future.result()
        return None

    def close(self) -> None:
        # A failure to say goodbye must not hide the counts, or the error that ended the run.
        with contextlib.suppress(Exception):
            self._client.close(timeout=_PATIENCE_SECONDS)

    @contextlib.contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            if self._client.status != "running" or isinstance(error, OSError | CancelledError):
                raise OSError(
                    f"lost the Dask scheduler at {self._address}; start it and run this again"
                ) from error
            raise OSError(
                f"the Dask cluster at {self._address} failed ({_summary(error)}); its scheduler "
                f"and workers need {self._needs}, and their logs say more"
            ) from error


def _summary(error: BaseException) -> str:
    return f"{type(error).__name__}: {textwrap.shorten(str(error), 120)}"


def _import_dask() -> Any:
    try:
        import distributed
    except ImportError as error:
        raise OSError("a scheduler needs Dask: pip install 'dask[distributed]'") from error
    return distributed


def _pack(contender: Contender) -> bytes:
    import cloudpickle  # It comes with Dask, and can send a script's own functions.

    try:
        return zlib.compress(cloudpickle.dumps(contender))
    except (pickle.PicklingError, TypeError) as error:
        raise ValueError(
            f"{contender.label} cannot be sent to the workers ({_summary(error)}); let it make "
            "that object when it is called"
        ) from error


def _connect(dask: Any, address: str) -> Any:
    example = "give the address that `dask scheduler` prints, such as tcp://head:8786"
    if not isinstance(address, str) or not address.strip():
        raise ValueError(f"{address!r} names no scheduler; {example}")
    connection: Future[Any] = Future()

    def connect() -> None:
        try:
            client = dask.Client(address, timeout=_PATIENCE_SECONDS, set_as_default=False)
            connection.set_result(client)
        except Exception as error:  # its kind depends on what, if anything, answers
            connection.set_exception(error)

    # Dask's own timeout does not cover a port that accepts and then says nothing.
    threading.Thread(target=connect, daemon=True).start()
    try:
        return connection.result(_PATIENCE_SECONDS + 2)
    except ImportError as error:
        raise OSError(f"the Dask scheduler at {address} refuses us ({_summary(error)})") from error
    except Exception as error:
        raise OSError(f"no Dask scheduler answers at {address}; {example}") from error


def count_frames(version: str, parcel: bytes, task: Task) -> Outcome:
    """Runs on a worker."""
    if version != VERSION:
        raise ValueError(f"a worker has gr-mbbp {VERSION}")
    return task.run(_unpack(parcel))


@functools.lru_cache(maxsize=32)
def _unpack(parcel: bytes) -> _simulation.Experiment:
    contender: Contender = pickle.loads(zlib.decompress(parcel))
    return contender.experiment()
