# SPDX-License-Identifier: GPL-3.0-or-later
"""mbbp simulate keeps its counts through kills, a full disk and a cluster's failures."""

import contextlib
import json
import os
import resource
import signal
import socket
import subprocess
import sys
import threading

import pytest
from command import PROGRAM, mbbp_command, one_line_error, running, wait_for
from gnuradio import mbbp
from gnuradio.mbbp.simulation.workers import Threads

#: It would run for days, so each test can cut it wherever it likes.
ENDLESS = ["simulate", "golay24", "--ebn0", "3", "--errors", "0", "--frames", "1e15"]
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}


def saved_frames(path):
    return sum(point.frames for point in mbbp.load_points(path)) if path.exists() else 0


def counts(point):
    return point.frames, point.frame_errors, point.bit_errors, point.total_iterations


def assert_counted_rightly(point):
    """As in one undisturbed run of that many frames."""
    (plain,) = mbbp.simulate("golay24", "auto", 3, errors=None, frames=point.frames, workers=1)
    assert counts(point) == counts(plain)


@pytest.mark.parametrize("sign", [signal.SIGKILL, signal.SIGINT], ids=["kill", "ctrl-c"])
def test_a_cut_run_goes_on(tmp_path, sign):
    path = tmp_path / "rates.csv"
    command = [*ENDLESS, "--workers", 1, "-o", path]

    def hear_ctrl_c():
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # a background job ignores it

    with running(PROGRAM, *command, preexec_fn=hear_ctrl_c, **PIPES) as process:
        wait_for(lambda: saved_frames(path))
        process.send_signal(sign)
        table, notes = process.communicate(timeout=60)
    (cut,) = mbbp.load_points(path)
    assert cut.stopped == "unfinished"
    if sign == signal.SIGINT:
        assert (process.returncode, notes) == (130, "mbbp: interrupted\n")
        assert table.splitlines()[1].split()[:3] == ["auto", "3", str(cut.frames)]

    finished = mbbp_command(*command, "--frames", cut.frames + 1000)
    assert "going on from" in finished.stderr
    (point,) = mbbp.load_points(path)
    assert (point.frames, point.stopped) == (cut.frames + 1000, "frames")
    assert cut.seconds < point.seconds < 1.5 * cut.seconds + 1
    assert_counted_rightly(point)


def test_a_disk_that_fills_keeps_the_last_save(tmp_path):
    path = tmp_path / "rates.csv"
    command = ["simulate", "golay24", "--algorithm", "bp", "-o", path, "--ebn0"]
    mbbp_command(*command, "1")
    before = path.read_bytes()

    def fill_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (len(before) + 50,) * 2)

    failed = mbbp_command(*command, "1:3:1", preexec_fn=fill_disk)
    _, error = failed.stderr.splitlines()
    assert failed.returncode == 1
    assert error.startswith(f"mbbp: cannot save {path}: File too large")
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], before)

    assert mbbp_command(*command, "1:3:1").returncode == 0
    expected = mbbp.simulate("golay24", "bp", [1, 2, 3])
    assert list(map(counts, mbbp.load_points(path))) == list(map(counts, expected))


def test_on_a_full_disk_the_table_has_the_counts(tmp_path):
    (tmp_path / "rates.csv").symlink_to("/dev/full")
    failed = mbbp_command("simulate", "golay24", "--ebn0", 1, "-o", tmp_path / "rates.csv")
    assert "No space left on device" in one_line_error(failed)
    (expected,) = mbbp.simulate("golay24", "auto", 1)
    assert failed.stdout.splitlines()[1].split()[2:4] == [str(expected.frames), "100"]


@pytest.mark.parametrize("listens", [False, True], ids=["refusing", "silent"])
def test_an_unreachable_scheduler_is_one_line(tmp_path, listens):
    path = tmp_path / "rates.csv"
    mbbp.simulate("golay24", "auto", 3, output=path)
    before = path.read_bytes()
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        if listens:
            held.listen()
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        failed = mbbp_command(*ENDLESS, "--scheduler", address, "-o", path)
    _, error = failed.stderr.splitlines()
    assert failed.returncode == 1
    assert error.startswith(f"mbbp: no Dask scheduler answers at {address}")
    assert path.read_bytes() == before


def test_without_dask_the_error_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(OSError, match="pip install"):
        mbbp.simulate("golay24", "auto", 3, scheduler="tcp://127.0.0.1:0")


class Cluster(contextlib.ExitStack):
    """A real scheduler on loopback, and workers when asked."""

    def __init__(self, folder):
        super().__init__()
        self.folder = folder
        card = folder / "scheduler.json"
        self.scheduler = self.start(
            *("scheduler", "--port", 0, "--scheduler-file", card),
        )
        wait_for(lambda: card.exists() and card.read_text().rstrip().endswith("}"))
        self.address = json.loads(card.read_text())["address"]

    def start(self, *arguments, **environment):
        return self.enter_context(
            running(
                *(PROGRAM.with_name("dask"), *arguments, "--host", "127.0.0.1"),
                *("--no-dashboard", "--dashboard-address", "127.0.0.1:0"),
                env={**os.environ, "DASK_TEMPORARY_DIRECTORY": str(self.folder), **environment},
                stderr=subprocess.DEVNULL,
            )
        )

    def add_worker(self, **environment):
        return self.start("worker", self.address, "--nthreads", 1, "--no-nanny", **environment)


@pytest.fixture
def cluster(tmp_path):
    with Cluster(tmp_path) as started:
        yield started


def test_a_cluster_counts_the_same_and_outlives_its_workers(cluster, tmp_path):
    first = cluster.add_worker()
    code = mbbp.Code.from_layout("bch(31,21)", last_bit="parity", mask=0xBEEF)
    settings = (code, ["bp", "auto", "uncoded"], [2, 4])
    remote = mbbp.simulate(*settings, scheduler=cluster.address)
    assert list(map(counts, remote)) == list(map(counts, mbbp.simulate(*settings)))

    path = tmp_path / "rates.csv"
    command = [*ENDLESS, "--scheduler", cluster.address, "-o", path]
    with running(PROGRAM, *command, **PIPES) as process:
        wait_for(lambda: saved_frames(path))
        first.kill()  # with tasks in hand
        assert "has no workers; waiting" in process.stderr.readline()
        cluster.add_worker()
        cluster.add_worker()
        stalled = mbbp.load_points(path)[0].seconds
        wait_for(lambda: mbbp.load_points(path)[0].seconds > stalled + 2)

        cluster.scheduler.kill()
        table, notes = process.communicate(timeout=120)
    assert process.returncode == 1
    assert notes.startswith(f"mbbp: lost the Dask scheduler at {cluster.address}")
    assert len(notes.splitlines()) == 1
    (point,) = mbbp.load_points(path)
    assert str(point.frames) in table
    assert_counted_rightly(point)


def test_a_worker_that_cannot_decode_is_one_line(cluster):
    cluster.add_worker(MBBP_SIMD="abacus")
    failed = mbbp_command(*ENDLESS, "--scheduler", cluster.address)
    assert failed.returncode == 1
    *notes, error = failed.stderr.splitlines()
    assert all("waiting" in note for note in notes)
    assert "failed (ValueError: MBBP_SIMD=abacus" in error


def test_a_scripts_own_decoder_runs_on_a_cluster(cluster):
    cluster.add_worker()

    class Scaled(mbbp.Decoder):
        def decode(self, soft):
            return super().decode(self.scale * soft)

    scaled = Scaled(mbbp.Code("golay24"), "bp")
    scaled.scale = 0.5
    settings = ("golay24", {"signs": lambda llrs: llrs[:, :12] > 0, "scaled": scaled}, 7)
    options = {"modulation": "16qam", "channel": "rician", "doppler": 0.01}
    remote = mbbp.simulate(*settings, scheduler=cluster.address, **options)
    assert list(map(counts, remote)) == list(map(counts, mbbp.simulate(*settings, **options)))

    lock = threading.Lock()
    with pytest.raises(ValueError, match="cannot be sent to the workers"):
        mbbp.simulate("golay24", lambda llrs: lock, 3, scheduler=cluster.address)


def test_a_task_whose_workers_died_four_times_is_sent_again(cluster, tmp_path):
    def die_five_times(llrs):
        if (deaths := len(list(tmp_path.glob("death*")))) < 5:
            (tmp_path / f"death{deaths}").touch()
            os._exit(1)
        return llrs[:, :12] > 0

    cluster.start("worker", cluster.address, "--nthreads", 1)  # with a nanny, which restarts it
    (remote,) = mbbp.simulate("golay24", die_five_times, 3, scheduler=cluster.address)
    assert len(list(tmp_path.glob("death*"))) == 5
    assert counts(remote) == counts(mbbp.simulate("golay24", die_five_times, 3)[0])


def test_frames_that_kill_every_worker_end_the_run_with_that_cause(monkeypatch):
    monkeypatch.setattr(Threads, "outcome", lambda *_: None)
    with pytest.raises(OSError, match="workers keep dying on the same frames of auto at 3"):
        mbbp.simulate("golay24", "auto", 3)
