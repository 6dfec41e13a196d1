"""The limits of "redundant" and "unstable", each tried from both sides."""

import duckdb
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import woewidget as ww
from tests.support import rows
from tests.ui.driver import do, look, text
from woewidget.api.binning import entry_of
from woewidget.screening.correlations import find_correlated

STEADY = (1, 800, 200), (2, 600, 400)


def correlated(pairs, leaks=""):
    """The findings for a, b and c, ranked in that order, given the correlation of some pairs."""
    matrix, entries = np.eye(3), []
    for (first, second), r in pairs.items():
        places = ["abc".index(first), "abc".index(second)]
        matrix[places, places[::-1]] = r
    for name in "abc":
        x, y = rows((1, 300, 0), (2, 0, 300)) if name in leaks else rows(*STEADY)
        entries.append(entry_of(ww.fit(x.rename(name), y)))
    return {name: (f.kind, *f.detail) for name, f in find_correlated(entries, matrix).items()}


def notes(fitted, other):
    return " ".join(ww.fit(*rows(*fitted)).evaluate(*rows(*other)).notes)


def period_notes(*periods):
    df = pd.concat(pd.concat(rows(*cells), axis=1).assign(t=n) for n, cells in enumerate(periods))
    return " ".join(ww.fit(*rows(*STEADY)).evaluate(df["x"], df["y"], time=df["t"]).notes)


def test_a_variable_is_redundant_from_a_correlation_of_0_7_of_either_sign():
    assert correlated({"ab": 0.69}) == {}
    assert correlated({"ab": 0.71}) == {"b": ("redundant", "a", 0.71)}
    assert correlated({"ac": 0.2, "bc": -0.71}) == {"c": ("redundant", "b", -0.71)}


def test_a_redundant_variable_makes_no_other_redundant():
    assert correlated({"ab": 0.8, "bc": 0.8, "ac": 0.5}) == {"b": ("redundant", "a", 0.8)}
    assert correlated({"ab": 0.8, "bc": 0.9, "ac": 0.75})["c"] == ("redundant", "a", 0.75)


def test_what_is_like_a_leak_is_suspect_unless_it_is_a_leak_itself():
    assert correlated({"ab": 0.8, "ac": 0.8}, leaks="ab") == {"c": ("suspect", "a", 0.8)}


@pytest.mark.parametrize(("safe", "psi", "shifted"), [(730, 0.229, False), (750, 0.275, True)])
def test_shares_have_shifted_from_a_psi_of_a_quarter(safe, psi, shifted):
    other = ww.fit(*rows(*STEADY)).evaluate([1] * safe + [2] * (1_000 - safe))
    assert (other.psi, bool(other.notes)) == (approx(psi, abs=5e-4), shifted)


def test_a_high_psi_on_a_few_rows_may_be_chance():
    other = ww.fit(*rows(*STEADY)).evaluate([1] * 16 + [2] * 4)
    assert (other.psi > 0.4, other.notes) == (True, ())


def test_unseen_values_are_blamed_only_for_most_of_a_shift():
    b = ww.fit(*rows(*STEADY))
    other = b.evaluate([1] * 850 + [2] * 130 + [np.nan] * 20)
    assert 0.1 < other.table()["psi"].iloc[-1] / other.psi < 0.2
    assert "Find out what changed" in other.notes[0]


def test_a_period_of_under_100_rows_is_not_said_to_have_shifted():
    assert "shifted in 0" not in period_notes([(1, 79, 20)], [(1, 79, 20)])
    assert "shifted in 0" in period_notes([(1, 80, 20)], [(1, 79, 20)])


def test_a_hold_out_reverses_the_order_if_chance_would_do_so_once_in_twenty():
    """The two hold-outs have p-values of 0.08 and 0.03."""
    assert notes(STEADY, [(1, 134, 66), (2, 150, 50)]) == ""
    assert "the riskier ones" in notes(STEADY, [(1, 130, 70), (2, 150, 50)])


def test_each_of_many_periods_needs_more_evidence_and_the_first_is_named():
    mild, stark = [(1, 126, 74), (2, 150, 50)], [(1, 100, 100), (2, 150, 50)]
    assert "the riskier ones in 0" in period_notes(mild)
    assert period_notes(mild, *[STEADY] * 9) == ""
    assert "ones in 0, and in 2, 3." in period_notes(stark, STEADY, stark, stark)


def test_two_bins_that_swap_need_more_evidence_than_the_whole_order():
    fitted = (1, 950, 50), (2, 850, 150), (3, 750, 250), (4, 400, 600)
    first, last = fitted[0], fitted[-1]
    assert notes(fitted, [first, (2, 780, 220), (3, 825, 175), last]) == ""  # p = 0.011
    assert "was safer" not in notes(fitted, [first, (2, 0, 2), (3, 900, 100), last])


def test_the_hold_outs_figures_are_those_of_evaluate(loans):
    train, test = loans[:4_000], loans[4_000:]
    s = ww.screen(train, "bad", columns=["ltv"], validation=test)
    assert s.summary()["validation_gini"].item() == s["ltv"].evaluate(test["ltv"], test["bad"]).gini


def test_of_two_twins_the_one_that_ranks_lower_is_redundant(loans):
    df = loans[["bad", "bureau_score", "noise"]].assign(noise_twin=loans["noise"])
    df["coarse"] = df["bureau_score"] // 100
    verdicts = ww.screen(df, "bad").summary()["verdict"].to_dict()
    assert verdicts == {
        "bureau_score": "useful",
        "coarse": "redundant",
        "noise": "noise",
        "noise_twin": "noise",
    }


def test_the_graver_of_two_cross_checks_is_the_verdict():
    x, y = rows((0, 600, 0), (1, 450, 150))
    like = x.mask(np.arange(len(x)) % 9 == 0, 1 - x)
    df = pd.DataFrame({"leak": x, "like": like, "y": y})

    def screened(**columns):
        return ww.screen(df.assign(**columns), "y", validation=df.assign(leak=1, like=1)).summary()

    found = screened()
    assert found["verdict"].to_dict() == {"leak": "leak", "like": "suspect"}
    assert found["notes"].str.contains("shifted").to_dict() == {"leak": False, "like": True}
    twins = screened(leak=like)
    assert twins["verdict"].tolist() == ["unstable"] * 2
    assert twins["notes"].str.contains("ranks higher").sum() == 1


def test_redundant_is_true_of_the_bins_as_they_now_are(loans):
    w = ww.explore(loans.assign(twin=loans["ltv"]), "bad", columns=["ltv", "twin", "age"])

    def verdicts():
        look(w, screen="overview")
        found = [w.binnings[name].verdict for name in ("ltv", "twin")]
        assert text(w, ".ww-overview").count("redundant") == found.count("redundant")
        return found

    assert verdicts() == ["useful", "redundant"]
    w.binning = w.binnings["twin"].with_cuts([loans["ltv"].quantile(0.95)])
    assert verdicts() == ["useful", "useful"]
    do(w, "undo")
    assert verdicts() == ["useful", "redundant"]
    do(w, "keep", key=w._session.names.index("ltv"), value=False)
    assert verdicts() == ["useful", "useful"]


def test_a_lazy_table_measures_an_edit_against_its_near_variables(loans):
    df = loans[["ltv", "bad"]].assign(twin=loans["ltv"])
    w = ww.explore(duckdb.from_df(df), "bad")
    w.binning = w.binnings["twin"].with_cuts([loans["ltv"].quantile(0.95)])
    assert w.binnings["twin"].verdict == "useful"
    do(w, "undo")
    assert w.binnings["twin"].verdict == "redundant"


def test_a_tie_to_a_leak_is_told_once():
    rng = np.random.default_rng(0)
    bad = rng.random(5_000) < 0.3
    leak = np.where(bad & (rng.random(5_000) < 0.8), 1, 0)
    df = pd.DataFrame({"flag": leak, "late": 3 * leak + rng.normal(size=5_000), "bad": bad})
    df.loc[:150, "late"] = 3 + rng.normal(size=151)
    found = ww.screen(df, "bad").summary().loc["late"]
    assert found["verdict"] == "suspect"
    assert found["notes"].count("correlated with flag") == found["notes"].count("vouch") == 1
