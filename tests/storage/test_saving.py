import json
import os

import duckdb
import numpy as np
import pandas as pd
import pytest

import woewidget as ww
from tests.awkward import binnings, scoring, transformed
from tests.support import ROOT, portfolio, rows
from woewidget.api.binning import bins_of
from woewidget.fitting.sources import lazy
from woewidget.storage import files

FIXTURES = ROOT / "tests" / "fixtures"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "bins.json"


@pytest.mark.parametrize("closed", ["right", "left"])
def test_a_set_comes_back_exactly(closed, path):
    s = binnings(closed)
    s.save(path)
    loaded = ww.load(path)
    pd.testing.assert_frame_equal(loaded.summary(), s.summary(), check_exact=True)
    for name in s:
        pd.testing.assert_frame_equal(loaded[name].table(), s[name].table(), check_exact=True)
    for output in ("woe", "label"):
        assert transformed(loaded, scoring(), output=output).equals(
            transformed(s, scoring(), output=output)
        )


@pytest.mark.parametrize("version", [1, 2])
def test_each_version_opens_whole(version):
    loaded = ww.load(FIXTURES / f"format_{version}.json")
    wanted = json.loads((FIXTURES / f"format_{version}_scores.json").read_text(encoding="utf-8"))
    df = pd.DataFrame(wanted["rows"])
    assert transformed(loaded, df, output="label").to_dict("list") == wanted["labels"]
    for name, woe in transformed(loaded, df).items():
        assert woe.tolist() == pytest.approx(wanted["woe"][name], rel=1e-12)
    summary = loaded.summary()
    if version == 1:
        assert summary["keep"].to_dict() == wanted["keep"]
        assert all(note in summary["notes"][name] for name, note in wanted["notes"].items())
    else:
        assert summary[list(wanted["summary"])].to_dict() == wanted["summary"]
        assert loaded.history()[list(wanted["history"])].to_dict("list") == wanted["history"]


def test_the_file_is_strict_and_holds_no_rows(path):
    x, y, weight = portfolio(2, 20_000)
    x[0], y[1] = np.inf, 1
    b = ww.fit(
        x + np.random.default_rng(0).random(len(x)) * (x < 999),
        y,
        weight=weight,
        special=np.array([999]),
        smoothing=0,
    )
    b.save(path)
    json.loads(path.read_text(), parse_constant=pytest.fail)
    assert path.stat().st_size < 4_000
    pd.testing.assert_frame_equal(ww.load(path).table(), b.table(), check_exact=True)


def test_a_loaded_binning_can_lose_cuts_but_needs_rows_for_new_ones(path):
    x, y, _ = portfolio(1)
    b = ww.fit(x, y, cuts=[40, 50, 60])
    b.save(path)
    pd.testing.assert_frame_equal(ww.load(path).with_cuts([50]).table(), b.with_cuts([50]).table())
    with pytest.raises(ww.WoeError, match="refit"):
        ww.load(path).with_cuts([45])
    assert ww.load(path).refit(x, y).with_cuts([45]) == b.with_cuts([45])


DAMAGE = {
    "cut short": (lambda text: text[:200], "corrupt"),
    "newer": (lambda text: text.replace('"version": 3', '"version": 4'), "newer woewidget"),
    "other JSON": (lambda text: '{"a": 1}', "not saved by woewidget"),
    "NaN": (lambda text: text.replace('"good": 8.0', '"good": NaN'), "NaN is not JSON"),
    "negative": (lambda text: text.replace('"good": 8.0', '"good": -8.0'), "negative"),
    "edited cut": (lambda text: text.replace('"cuts": [1.0]', '"cuts": [1.5]'), "does not follow"),
    "edited WOE": (lambda text: text.replace('"woe": 1.38', '"woe": 1.48'), "does not follow"),
    "no counts": (lambda text: text.replace('"counts"', '"c"'), "lacks the entry 'counts'"),
    "deep": (lambda text: "[" * 100_000, "corrupt"),
}


@pytest.mark.parametrize("name", DAMAGE)
def test_a_bad_file_is_explained_and_never_overwritten(name, path):
    x, y = rows((1, 8, 2), (2, 2, 8))
    (b := ww.fit(x, y)).save(path)
    damage, message = DAMAGE[name]
    path.write_text(text := damage(path.read_text()))
    df = pd.concat([x, y], axis=1)
    for use in (ww.load, b.save, lambda path: ww.explore(df, "y", state=path)):
        with pytest.raises(ww.WoeError, match=message):
            use(path)
    assert path.read_text() == text


def test_a_failed_write_leaves_the_old_file(path, monkeypatch):
    (b := ww.fit(*rows((1, 8, 2), (2, 2, 8)))).save(path)

    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(ww.WoeError, match="No space left"):
        b.with_cuts([]).save(path)
    assert ww.load(path) == b
    assert list(path.parent.iterdir()) == [path]


def test_an_oversized_file_is_refused_unread(path):
    with path.open("wb") as stream:
        stream.truncate(files.MAX_FILE_BYTES + 1)
    with pytest.raises(ww.WoeError, match="larger than the 100 MB"):
        ww.load(path)


def test_order_rules_and_the_grid_come_back(loans, path, monkeypatch):
    monkeypatch.setattr(lazy, "TOO_MANY", 1_000)
    s = ww.screen(duckdb.from_df(loans[["noise", "bad"]]), "bad", trend="peak", min_share=0.1)
    (s := s | {"grade": ww.fit(loans["grade"], loans["bad"])}).save(path)
    loaded = ww.load(path)
    assert loaded["grade"].trend == "increasing"
    assert 'trend="peak",\n    min_share=0.1' in loaded["noise"].to_code()
    assert bins_of(loaded["noise"]).variable.grid == (4, "right")


def test_saving_keeps_the_files_permissions(path):
    (b := ww.fit(*rows((1, 8, 2), (2, 2, 8)))).save(path)
    path.chmod(0o640)
    b.save(path)
    assert path.stat().st_mode & 0o777 == 0o640


def test_a_union_keeps_what_either_side_dropped(loans):
    a, b = (
        ww.screen(loans, "bad", columns=c) for c in (["ltv", "age"], ["age", "income", "grade"])
    )
    assert (a.with_kept(["age"]) | b.with_kept(["grade"])).kept == ["grade"]


@pytest.fixture
def saved(path):
    (b := ww.fit(*rows((1, 8, 2), (2, 2, 8)))).save(path)
    return b


def refuse(*arguments):
    raise PermissionError(13, "Permission denied")


def test_a_read_only_file_is_not_replaced(saved, path):
    path.chmod(0o444)
    for write in (saved.with_cuts([]).save, saved.to_html, saved.to_excel):
        with pytest.raises(ww.WoeError, match="read-only"):
            write(path)
    assert ww.load(path) == saved


def test_a_colleagues_file_keeps_its_group(saved, path, monkeypatch):
    others = set(os.getgroups() if os.geteuid() else [4321]) - {path.stat().st_gid}
    if not others:
        pytest.skip("This user has only one group.")
    os.chown(path, -1, group := others.pop())
    path.chmod(0o660)
    saved.with_cuts([]).save(path)
    assert (path.stat().st_gid, path.stat().st_mode & 0o777) == (group, 0o660)
    monkeypatch.setattr(os, "chown", refuse)
    with pytest.raises(ww.WoeError, match="not in its group"):
        saved.save(path)
    assert ww.load(path).cuts == ()


def test_a_share_that_refuses_chmod_still_saves(saved, path, monkeypatch):
    for name in ("chmod", "fchmod", "chown"):
        monkeypatch.setattr(os, name, refuse)
    saved.with_cuts([]).save(path)
    assert ww.load(path).cuts == ()
    x, y = rows((1, 8, 2), (2, 2, 8))
    w = ww.explore(pd.concat([x, y], axis=1), "y", state=path)
    for cut in (1.2, 1.4):
        w.binning = w.binning.with_cuts([cut])
    assert ww.load(path)["x"].cuts == (1.4,)


def test_a_file_held_open_is_tried_again_and_then_named(saved, path, monkeypatch):
    attempts = [os.replace, refuse, refuse]
    monkeypatch.setattr(os, "replace", lambda *paths: (attempts or [refuse]).pop()(*paths))
    saved.with_cuts([]).save(path)
    with pytest.raises(ww.WoeError, match="open in another program"):
        saved.save(path)
    assert ww.load(path).cuts == ()
