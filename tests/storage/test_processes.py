"""Real processes, killed or at odds: an acknowledged edit is in the file, or its user was told."""

import subprocess
import sys
from contextlib import ExitStack

import pytest

import woewidget as ww
from tests.support import ROOT
from woewidget.storage import files

pytestmark = pytest.mark.slow


@pytest.fixture
def path(tmp_path):
    return tmp_path / "state.json"


@pytest.fixture
def writers(path):
    """Start a writer for each set of arguments, and let all go once all have read the file."""
    with ExitStack() as stack:

        def started(*each):
            command = [sys.executable, "-m", "tests.storage.writer", path]
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
            running = []
            for arguments in each:
                process = subprocess.Popen([*command, *map(str, arguments)], cwd=ROOT, **pipes)
                running.append(stack.enter_context(process))
                stack.callback(process.kill)
            assert [process.stdout.readline() for process in running] == ["ready\n"] * len(each)
            for process in running:
                process.stdin.close()
            return running

        yield started


def saved(lines):
    return {float(line.split()[1]) for line in lines if line.startswith("saved")}


def resumed(path):
    return ww.explore(ww.datasets.loans()[:500], "bad", columns=["ltv"], state=path)


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_writer_killed_in_a_save_blocks_nobody(writers, path, step, monkeypatch):
    [process] = writers(("ltv", 200, 9, step))
    lines = [process.stdout.readline() for _ in range(3)]
    assert lines[-1] == "halted\n"
    w = resumed(path)
    assert saved(lines) == {200, 200.25} == {cut for cut in w.binning.cuts if cut >= 200}
    monkeypatch.setattr(files, "_LOCK_SECONDS", 0)
    with pytest.warns(ww.WoeWarning, match=r"Not saved\. Another program is writing"):
        w.binning = w.binning.with_cuts([80])
    process.kill()
    process.wait()
    w.binning = w.binning.with_cuts([90])
    assert ww.load(path)["ltv"].cuts == (90,)
    assert not list(path.parent.glob("*.tmp"))


def test_two_writers_keep_each_others_edits_though_one_is_killed(writers, path):
    doomed, other = writers(("ltv", 200, 150), ("age", 200, 40))
    lines = [doomed.stdout.readline() for _ in range(20)]
    doomed.kill()
    acknowledged = {"ltv": saved([*lines, *doomed.stdout]), "age": saved(other.stdout)}
    assert len(acknowledged["ltv"]) >= 20
    assert len(acknowledged["age"]) == 40
    for name, cuts in acknowledged.items():
        assert cuts <= set(ww.load(path)[name].cuts)


def test_of_two_writers_on_one_variable_the_loser_is_told(writers, path):
    lines = [line for p in writers(("ltv", 200, 15), ("ltv", 300, 15)) for line in p.stdout]
    assert sum(line.startswith("told") for line in lines) == len(saved(lines)) == 15
    assert saved(lines) <= set(ww.load(path)["ltv"].cuts)
