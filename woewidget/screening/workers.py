"""Share jobs with Python processes on the other cores.

Threads would not help, as a search is many small calls that hold the interpreter's lock. A worker
is a fresh interpreter, so nothing is forked and the user's script is not run again. The calling
process never waits for one: it takes jobs too, and does any job that a worker has not answered.
So a worker that is slow to start, fails or is killed changes no result.
"""

from __future__ import annotations

import atexit
import multiprocessing
import os
import pickle
import struct
import subprocess
import sys
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path
from queue import SimpleQueue
from typing import IO, Any, TypeVar

import numpy as np
import pandas as pd

Result = TypeVar("Result")
#: A ticket, and some runs of bytes.
Message = tuple[int, list[Any]]

#: A worker ends once it has had no job for this long.
IDLE_SECONDS = 60
#: Each worker takes about 100 MB, so no more cores than this are used unasked.
_MOST_CORES = 4
#: How many jobs a worker is given ahead, so that it is not idle while the caller does one.
_AHEAD = 3
_KEPT_BYTES, _PIPE_BYTES = 16 << 20, 1 << 20
#: A worker's first line. It differs if a library was upgraded after this process imported it.
_GREETING = ascii((np.__version__, pd.__version__, os.stat(__file__).st_mtime_ns)).encode() + b"\n"
_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"

_workers: list[_Worker] = []
_in_use = threading.Lock()
_tickets = count()


def available_cores() -> int:
    """Those that this process may run on, within any quota that its container has."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    with suppress(OSError, ValueError):
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
        cores = min(cores or 1, quota // period)
    return cores or 1


def spare_cores() -> int:
    """How many to use unasked: one in another pool's thread or process, whose cores are taken."""
    if multiprocessing.parent_process() or threading.current_thread() != threading.main_thread():
        return 1
    return min(available_cores(), _MOST_CORES)


def share(
    jobs: Iterable[Callable[[], Result]], cores: int, done: Callable[[Result], None]
) -> list[Result]:
    """Each job's result, in order. Jobs are taken a few at a time, and `done` is told of each."""
    results: dict[int, Result] = {}
    _keep_freed_memory()
    sharing = cores > 1 and _in_use.acquire(blocking=False)
    try:
        for place, result in _as_done(jobs, _started(cores - 1) if sharing else []):
            results[place] = result
            done(result)
    except BaseException:
        if sharing:
            stop_workers()
        raise
    finally:
        if sharing:
            _in_use.release()
    return [results[place] for place in range(len(results))]


def _keep_freed_memory() -> None:
    """Spare each job the page faults of getting back the memory that the last one freed.

    glibc keeps up to twice the largest block that it has seen freed: see mallopt(3).
    """
    np.empty(_KEPT_BYTES // 2, np.uint8)


def _as_done(
    jobs: Iterable[Callable[[], Result]], workers: list[_Worker]
) -> Iterator[tuple[int, Result]]:
    waiting = enumerate(jobs)
    sent: dict[int, tuple[int, Callable[[], Result]]] = {}
    while True:
        for worker in workers:
            for ticket, answer in worker.answers():
                if ticket in sent:
                    place, job = sent.pop(ticket)
                    yield place, pickle.loads(answer) if answer else job()
            while worker.has_room and (numbered := next(waiting, None)):
                sent[worker.send(numbered[1])] = numbered
        # With no job left, take back the one that was sent last.
        if not (numbered := next(waiting, None) or (sent.popitem()[1] if sent else None)):
            return
        yield numbered[0], numbered[1]()


def _started(wanted: int) -> list[_Worker]:
    _workers[:] = [worker for worker in _workers if worker.alive]
    # In a frozen or embedded Python, sys.executable is the application itself.
    if Path(sys.executable or "").name.lower().startswith("python") and not hasattr(sys, "frozen"):
        with suppress(OSError, RuntimeError):
            while len(_workers) < wanted:
                _workers.append(_Worker())
    return _workers[:wanted]


@atexit.register
def stop_workers() -> None:
    while _workers:
        _workers.pop().stop()


class _Worker:
    """A process, with a thread that writes its jobs and one that reads its answers."""

    def __init__(self) -> None:
        self._parent, self._ready, self._unanswered = os.getpid(), False, 0
        self._jobs: SimpleQueue[Message | None] = SimpleQueue()
        self._answers: SimpleQueue[tuple[int, bytes]] = SimpleQueue()
        # Away from the terminal, Ctrl-C reaches only the caller, which then stops its workers.
        self._process = subprocess.Popen(
            [sys.executable, "-c", _START, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self._writer = threading.Thread(target=self._write, args=[self._process.stdin], daemon=True)
        self._reader = threading.Thread(target=self._read, args=[self._process.stdout], daemon=True)
        self._writer.start()
        self._reader.start()

    @property
    def alive(self) -> bool:
        """False also in a forked copy of the process that started it."""
        return self._parent == os.getpid() and self._reader.is_alive()

    @property
    def has_room(self) -> bool:
        return self._ready and self._unanswered < _AHEAD

    def send(self, job: Callable[[], Any]) -> int:
        """Gives the ticket that its answer will have."""
        ticket = next(_tickets)
        self._unanswered += 1
        try:
            # Arrays go down the pipe from where they lie, and are not copied into the pickle.
            arrays: list[pickle.PickleBuffer] = []
            pickled = pickle.dumps(job, pickle.HIGHEST_PROTOCOL, buffer_callback=arrays.append)
            self._jobs.put((ticket, [pickled, *(array.raw() for array in arrays)]))
        except Exception:
            self._answers.put((ticket, b""))
        return ticket

    def answers(self) -> Iterator[tuple[int, bytes]]:
        """Those that have come. An empty one leaves the job to the caller."""
        while not self._answers.empty():
            self._unanswered -= 1
            yield self._answers.get()

    def stop(self) -> None:
        if self.alive:
            self._process.kill()
            self._reader.join(timeout=5)

    def _write(self, stream: IO[bytes]) -> None:
        if sys.platform == "linux":
            import fcntl

            with suppress(OSError):  # so that a column is waiting when the worker comes for it
                fcntl.fcntl(stream, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
        with suppress(OSError), stream:
            while message := self._jobs.get():
                _write_message(stream, *message)
                del message

    def _read(self, stream: IO[bytes]) -> None:
        with suppress(OSError), stream:
            self._ready = stream.readline() == _GREETING
            while self._ready and (message := _read_message(stream)):
                self._answers.put((message[0], message[1][0]))
        self._ready = False
        self._process.kill()
        self._process.wait()
        self._jobs.put(None)
        self._writer.join()


def serve() -> None:
    """A worker's whole life: it answers jobs until its input ends or it has long been idle."""
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    answers.write(_GREETING)
    answers.flush()
    _keep_freed_memory()
    while True:
        idle = threading.Timer(IDLE_SECONDS, os._exit, [0])
        idle.start()
        message = _read_message(sys.stdin.buffer)
        idle.cancel()
        if message is None:
            return
        _write_message(answers, message[0], [_answer(*message[1])])
        del message


def _answer(job: bytes, *arrays: bytes) -> bytes:
    """Empty if the job raises or warns: the caller does it again, and so sees that first hand."""
    with warnings.catch_warnings(record=True) as caught, suppress(Exception):
        warnings.simplefilter("always")
        answer = pickle.dumps(pickle.loads(job, buffers=arrays)(), pickle.HIGHEST_PROTOCOL)
        return b"" if caught else answer
    return b""


def _write_message(stream: IO[bytes], ticket: int, parts: list[Any]) -> None:
    stream.write(struct.pack(f"{2 + len(parts)}q", ticket, len(parts), *map(len, parts)))
    stream.writelines(parts)
    stream.flush()


def _read_message(stream: IO[bytes]) -> Message | None:
    """None if the other end has gone."""
    with suppress(struct.error):
        ticket, count = struct.unpack("2q", stream.read(16))
        sizes = struct.unpack(f"{count}q", stream.read(8 * count))
        parts = [stream.read(size) for size in sizes]
        return (ticket, parts) if tuple(map(len, parts)) == sizes else None
    return None
