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
from woewidget.model import design_matrix
from woewidget.screening import tidying


class Release:
    """The folder that a release wrote with `record.py`."""

    def __init__(self, number):
        self.number, self.folder = number, ROOT / "tests" / "fixtures" / f"release_{number}"
        self.public, self.expected = (
            json.loads((self.folder / f"{name}.json").read_text())
            for name in ("public", "expected")
        )

    def __repr__(self):
        return self.folder.name

    def unpickled(self, name):
        return pickle.loads((self.folder / f"{name}.pickle").read_bytes())

    def loaded(self, name):
        return ww.load(self.folder / f"{name}.json")


RELEASES = [Release(1), Release(2)]
CARDS = list(RELEASES[1].expected["cards"])
every_release = pytest.mark.parametrize("release", RELEASES, ids=repr)
since_cards = pytest.mark.parametrize("release", RELEASES[1:], ids=repr)
#: Sentences may be reworded. The figures, names and verdicts beside them may not change.
WORDING = ["reason", "notes", "when"]


def assert_frame(found, recorded, rtol=1e-12, but=()):
    wanted = pd.DataFrame(**recorded).drop(columns=list(but), errors="ignore")
    found = pd.DataFrame(**record.plain(found))[list(wanted)]
    pd.testing.assert_frame_equal(found, wanted, rtol=rtol, atol=rtol / 100)


def assert_binnings(binnings, recorded):
    assert set(binnings) == set(recorded)
    for name, wanted in recorded.items():
        assert_frame(binnings[name].table(), wanted["table"])
        assert set(wanted["notes"]) <= set(binnings[name].notes)
        assert binnings[name].proven_best == wanted["proven"]


@pytest.fixture(scope="module")
def today():
    return record.public_face()


@pytest.mark.parametrize(
    ("release", "owner"), [(r, owner) for r in RELEASES for owner in r.public["members"]], ids=str
)
def test_every_name_and_argument_stays(today, release, owner):
    for name, released in release.public["members"][owner].items():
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


@every_release
def test_screen_and_explore_take_every_released_option(release):
    df, functions = record.loans(), release.public["members"]["woewidget"]
    options = {
        name: eval(default)
        for name, kind, default in functions["fit"] + functions["screen"]
        if kind == "KEYWORD_ONLY"
    }
    assert len(options) > 25
    s = ww.screen(df, "bad", **options)
    assert s == ww.screen(df, "bad") == ww.explore(df, "bad", **options).binnings


@every_release
@pytest.mark.parametrize("part", ["flags", "columns"])
def test_every_flag_and_column_stays(today, release, part):
    for name, released in release.public[part].items():
        assert [item for item in today[part][name] if item in released] == released


@every_release
def test_the_default_bins_stay(release):
    """But for `weight`: it gives the target away, and the first release hid that in one bin."""
    right = {
        name: bins for name, bins in release.expected["default_bins"].items() if name != "weight"
    }
    assert_binnings(ww.screen(ww.datasets.loans(), "bad", exclude=["weight"]), right)


@every_release
def test_a_pickled_binning_keeps_its_profile(release):
    b = release.unpickled("binning")
    assert isinstance(b, ww.Binning)
    assert_binnings({"ltv": b, "recut": b.with_cuts([75, 101])}, release.expected["binning"])


@every_release
def test_a_pickled_set(release):
    s = release.unpickled("set")
    assert isinstance(s, ww.BinningSet)
    assert_binnings(s, release.expected["set"])
    summary = s.summary()
    if release.number == 1:  # it had no check for thin bins
        checks = summary["failed_checks"].str.replace(r"thin bins(, )?", "", regex=True)
        summary = summary.assign(failed_checks=checks)
    assert_frame(summary, release.expected["summary"])


@every_release
def test_a_pickled_transformer_scores_and_fits_again(release):
    model, df = release.unpickled("transformer"), record.loans()
    columns = df[["ltv", "purpose", "income"]]
    assert_frame(pd.DataFrame(model.transform(columns[:40])), release.expected["transformer"])
    assert set(model.get_params()) == set(inspect.signature(type(model)).parameters)
    assert model.fit(columns, df["bad"]).binnings_["ltv"].cuts == (55, 90, 110)


@every_release
def test_a_pickled_evaluation_and_logit_check(release):
    evaluation = release.unpickled("evaluation")
    assert_frame(evaluation.table(), release.expected["evaluation"][0])
    assert_frame(evaluation.by_period(), release.expected["evaluation"][1])
    assert vars(release.unpickled("logit_check")) == release.expected["logit_check"]


@every_release
def test_a_state_file_loads_and_resumes(release, tmp_path):
    state = shutil.copy(release.folder / "state.json", tmp_path)
    loaded = ww.load(state)
    assert_binnings(loaded, release.expected["state"])
    w = ww.explore(record.loans(), "bad", state=state, weight="weight")
    assert set(loaded.kept) == set(w.binnings.kept) == set(release.expected["kept"])
    for name in ("ltv", "purpose"):
        assert_frame(w.binnings[name].table(), release.expected["state"][name]["table"])


@since_cards
def test_a_state_file_keeps_its_history_and_model(release, tmp_path):
    state = shutil.copy(release.folder / "state.json", tmp_path)
    w = ww.explore(record.loans(), "bad", state=state, **record.OPTIONS)
    assert_frame(w.binnings.history(), release.expected["state_history"])
    assert_frame(w.scorecard.points(), release.expected["state_points"])
    assert "cut-off 540" in repr(w.scorecard)
    w.binning = w.binnings["ltv"].with_cuts([80])
    before, after = (
        json.loads((folder / "state.json").read_text("utf-8"))
        for folder in (release.folder, tmp_path)
    )
    assert after["model"] == before["model"]
    assert after["variables"] != before["variables"]


@since_cards
def test_a_saved_binning_and_set(release):
    assert_binnings({"ltv": release.loaded("binning")}, {"ltv": release.expected["binning"]["ltv"]})
    assert_binnings(release.loaded("set"), release.expected["set"])
    assert_frame(release.loaded("set").summary(), release.expected["summary"])


@since_cards
@pytest.mark.parametrize("name", CARDS)
@pytest.mark.parametrize("opened", [Release.loaded, Release.unpickled])
def test_a_card_opens_whole(release, name, opened, tmp_path):
    card = opened(release, f"card_{name}")
    assert list(card.notes[:-1]) == release.expected["card_notes"][name][:-1]
    results = record.card_results(card)
    for part, recorded in release.expected["cards"][name].items():
        assert_frame(results[part], recorded)
    card.save(tmp_path / "card.json")
    assert ww.load(tmp_path / "card.json") == card == pickle.loads(pickle.dumps(card))


@since_cards
def test_a_pickled_score_evaluation(release):
    for part, found in record.evaluation_results(release.unpickled("score_evaluation")).items():
        assert_frame(found, release.expected["cards"]["selected"][part])


@since_cards
def test_a_pickled_classifier_scores_and_fits_again(release):
    model, df = release.unpickled("classifier"), record.loans()
    columns, recorded = df[record.CLASSIFIED], release.expected["classifier"]
    assert_frame(pd.DataFrame(model.predict_proba(columns[:40])), recorded)
    assert set(model.get_params()) == set(inspect.signature(type(model)).parameters)
    again = model.fit(columns, df["bad"]).predict_proba(columns[:40])
    assert_frame(pd.DataFrame(again), recorded, rtol=1e-8)


@pytest.fixture
def tidy_as_released(monkeypatch):
    """`tidy` asks for other rules now. Under the old ones, it must still find the same."""
    monkeypatch.setattr(tidying, "TIDY_RULES", {"min_share": "auto", "max_bins": 8})


@since_cards
def test_screening_finds_the_same(release, tidy_as_released):
    """But that "slight" was called "useful", and that `tidy` left the bins of noise alone."""
    for name, s in record.screenings().items():
        noise = [own for own in s if own not in s.kept and s[own].verdict == "noise"]
        for part, found in record.set_results(s).items():
            wanted = release.expected["screenings"][name][part]
            if part == "summary":
                recorded = pd.DataFrame(**wanted)
                assert set(recorded.loc[noise, "verdict"]) <= {"noise"}
                found = found.drop(noise).replace({"verdict": {"slight": "useful"}})
                wanted = record.plain(recorded.drop(noise))
            assert_frame(found, wanted, 1e-9, but=[*WORDING, "strength"])


@since_cards
def test_fitting_gives_the_same_cards(release, tidy_as_released, monkeypatch):
    """But that a fit then took a WOE that was set by hand for the counted one."""
    monkeypatch.setattr(design_matrix, "_counted", lambda bins: bins.table.woe)
    for name, card in record.cards().items():
        for part, found in record.card_results(card).items():
            # Selection estimates gains in single precision, which differs between processors.
            rtol = 1e-3 if part == "steps" else 1e-6
            assert_frame(found, release.expected["cards"][name][part], rtol, but=WORDING)
