"""Sharing columns with other processes changes no result, whatever becomes of those processes."""

import os
import signal
import subprocess
import sys
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest

import woewidget as ww
from woewidget.screening import column, study, workers


@pytest.fixture(autouse=True, scope="module")
def no_worker_is_left():
    yield
    workers.stop_workers()


def shared(jobs):
    """After each job, the caller leaves its worker a moment."""
    return workers.share(jobs, 2, lambda result: time.sleep(0.005))


def worker_id():
    """Start a worker if there is none, and wait until it answers."""
    deadline = time.monotonic() + 60
    while not (others := set(shared([os.getpid] * 8)) - {os.getpid()}):
        assert time.monotonic() < deadline
    return others.pop()


def screened(df, **options):
    s = ww.screen(df, "bad", progress=False, **options)
    history = s.history().sort_values("when", kind="stable").drop(columns="when")
    return s.summary().to_csv(), history.to_csv(), [b.table().to_csv() for b in s.values()]


@pytest.mark.parametrize(
    ("fractional", "options"),
    [(False, {}), (False, {"tidy": True, "weight": "weight"}), (True, {"tidy": True})],
)
def test_one_core_and_two_agree_exactly(fractional, options, monkeypatch):
    df = ww.datasets.loans()
    df["name"] = [f"person {n}" for n in range(len(df))]
    if fractional:
        df["bad"] = (df["bad"] + np.random.default_rng(0).random(len(df))) / 2
    counted, here = column.counted, []
    monkeypatch.setattr(column, "counted", lambda read: here.append(read) or counted(read))
    alone, columns = screened(df, n_jobs=1, **options), len(here)
    worker_id()
    for _ in range(20):
        here.clear()
        assert screened(df, n_jobs=2, **options) == alone
        if len(here) < columns:
            break
    assert len(here) < columns


def test_a_warning_in_a_worker_reaches_the_caller():
    worker_id()
    with pytest.warns(ww.WoeWarning) as caught:
        shared([partial(warnings.warn, f"job {n}", ww.WoeWarning) for n in range(8)])
    assert sorted(str(found.message) for found in caught) == [f"job {n}" for n in range(8)]


def test_an_error_in_a_worker_reaches_the_caller():
    worker_id()
    with pytest.raises(ValueError, match="twelve"):
        shared([partial(int, "twelve"), *[os.getpid] * 8])


def test_a_job_that_cannot_be_sent_is_done_by_the_caller():
    worker_id()
    assert shared([lambda n=n: n for n in range(8)]) == [*range(8)]


def test_a_killed_worker_loses_no_job_and_is_replaced():
    first = worker_id()

    def jobs():
        for n in range(12):
            if n == 2:
                os.kill(first, signal.SIGTERM)
            yield partial(abs, -n)

    assert shared(jobs()) == [*range(12)]
    assert worker_id() != first


@pytest.mark.skipif(os.name != "posix", reason="Signal 0 asks whether a process exists.")
def test_an_interrupt_ends_the_workers():
    def interrupt(result):
        raise KeyboardInterrupt

    first = worker_id()
    with pytest.raises(KeyboardInterrupt):
        workers.share([os.getpid] * 8, 2, interrupt)
    with pytest.raises(ProcessLookupError):
        os.kill(first, 0)
    assert worker_id() != first


def test_only_a_large_table_outside_a_pool_gets_more_cores_unasked(monkeypatch):
    asked = []
    monkeypatch.setattr(workers, "available_cores", lambda: 16)
    monkeypatch.setattr(workers.multiprocessing, "parent_process", lambda: None)
    caller = workers.threading.current_thread()
    monkeypatch.setattr(workers.threading, "main_thread", lambda: caller)
    monkeypatch.setattr(study, "share", lambda jobs, cores, advance: asked.append(cores) or [])
    df = ww.datasets.loans()[["bad", "ltv"]]
    wide = df[["bad", *["ltv"] * 100]].set_axis(["bad", *range(100)], axis=1)
    study.Study(df, "bad").run()
    study.Study(wide, "bad").run()
    study.Study(wide, "bad", n_jobs=1).run()
    with ThreadPoolExecutor() as pool:
        pool.submit(study.Study(wide, "bad").run).result()
    assert asked == [1, 4, 1, 1]


@pytest.mark.parametrize("n_jobs", [0, -2, 1.5, True])
def test_a_number_of_cores_that_means_nothing_is_refused(n_jobs):
    with pytest.raises(ww.WoeError, match="n_jobs"):
        ww.screen(ww.datasets.loans(), "bad", n_jobs=n_jobs)


@pytest.mark.slow
def test_a_script_needs_no_main_guard_and_ends_quietly(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import woewidget as ww\n"
        "print('started')\n"
        "for _ in range(20):\n"
        "    ww.screen(ww.datasets.loans(), 'bad', n_jobs=2, progress=False)\n"
    )
    env = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    command = [sys.executable, "-W", "error", script]
    done = subprocess.run(command, capture_output=True, text=True, env=env, check=True, timeout=120)
    assert (done.stdout, done.stderr) == ("started\n", "")
