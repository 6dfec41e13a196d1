"""Programs written against a release keep working, and what it saved opens whole."""

import inspect
import json
import pickle
import shutil

import pandas as pd
import pytest

import woewidget as ww
from tests.release import record
from tests.support import ROOT

FOLDER = ROOT / "tests" / "fixtures" / "release_1"
PUBLIC, EXPECTED = (
    json.loads((FOLDER / f"{name}.json").read_text()) for name in ("public", "expected")
)


def unpickled(name):
    return pickle.loads((FOLDER / f"{name}.pickle").read_bytes())


def assert_frame(found, recorded):
    wanted = pd.DataFrame(**recorded)
    found = pd.DataFrame(**record.plain(found))[list(wanted)]
    pd.testing.assert_frame_equal(found, wanted, rtol=1e-12, atol=1e-14)


def assert_binnings(binnings, recorded):
    assert set(binnings) == set(recorded)
    for name, wanted in recorded.items():
        assert_frame(binnings[name].table(), wanted["table"])
        assert set(wanted["notes"]) <= set(binnings[name].notes)
        assert binnings[name].proven_best == wanted["proven"]


@pytest.fixture(scope="module")
def today():
    return record.public_face()


@pytest.mark.parametrize("owner", PUBLIC["members"])
def test_every_name_and_argument_stays(today, owner):
    for name, released in PUBLIC["members"][owner].items():
        now = today["members"][owner][name]
        if released is None:
            continue
        # An argument that was required may have gained a default, and new ones must have one.
        required = {item[0] for item in released if item[2] is None}
        now = [[key, kind, None if key in required else default] for key, kind, default in now]
        by_place = [item for item in released if item[1] == "POSITIONAL_OR_KEYWORD"]
        assert now[: len(by_place)] == by_place, name
        assert [item for item in released if item not in now] == [], name
        assert [item for item in now if item not in released and item[2] is None] == [], name


def test_screen_and_explore_take_every_released_option():
    df, functions = record.loans(), PUBLIC["members"]["woewidget"]
    options = {
        name: eval(default)
        for name, kind, default in functions["fit"] + functions["screen"]
        if kind == "KEYWORD_ONLY"
    }
    assert len(options) > 25
    s = ww.screen(df, "bad", **options)
    assert s == ww.screen(df, "bad") == ww.explore(df, "bad", **options).binnings


@pytest.mark.parametrize("part", ["flags", "columns"])
def test_every_flag_and_column_stays(today, part):
    for name, released in PUBLIC[part].items():
        assert [item for item in today[part][name] if item in released] == released


def test_the_default_bins_stay():
    """But for `weight`: it gives the target away, and the release hid that in one bin."""
    right = {name: bins for name, bins in EXPECTED["default_bins"].items() if name != "weight"}
    assert_binnings(ww.screen(ww.datasets.loans(), "bad", exclude=["weight"]), right)


def test_a_pickled_binning_keeps_its_profile():
    b = unpickled("binning")
    assert isinstance(b, ww.Binning)
    assert_binnings({"ltv": b, "recut": b.with_cuts([75, 101])}, EXPECTED["binning"])


def test_a_pickled_set():
    s = unpickled("set")
    assert isinstance(s, ww.BinningSet)
    assert_binnings(s, EXPECTED["set"])
    released_checks = s.summary()["failed_checks"].str.replace(r"thin bins(, )?", "", regex=True)
    assert_frame(s.summary().assign(failed_checks=released_checks), EXPECTED["summary"])


def test_a_pickled_transformer_scores_and_fits_again():
    model, df = unpickled("transformer"), record.loans()
    columns = df[["ltv", "purpose", "income"]]
    assert_frame(pd.DataFrame(model.transform(columns[:40])), EXPECTED["transformer"])
    assert set(model.get_params()) == set(inspect.signature(type(model)).parameters)
    assert model.fit(columns, df["bad"]).binnings_["ltv"].cuts == (55, 90, 110)


def test_a_pickled_evaluation_and_logit_check():
    evaluation = unpickled("evaluation")
    assert_frame(evaluation.table(), EXPECTED["evaluation"][0])
    assert_frame(evaluation.by_period(), EXPECTED["evaluation"][1])
    assert vars(unpickled("logit_check")) == EXPECTED["logit_check"]


def test_a_state_file_loads_and_resumes(tmp_path):
    state = shutil.copy(FOLDER / "state.json", tmp_path)
    loaded = ww.load(state)
    assert_binnings(loaded, EXPECTED["state"])
    w = ww.explore(record.loans(), "bad", state=state, weight="weight")
    assert set(loaded.kept) == set(w.binnings.kept) == set(EXPECTED["kept"])
    for name in ("ltv", "purpose"):
        assert_frame(w.binnings[name].table(), EXPECTED["state"][name]["table"])
