"""Selection against brute force and against a published run."""

import inspect
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import chi2
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import train_test_split

import woewidget as ww
from tests.model.simulated import NAMES, applicants, cut_in_two, flags, glm
from tests.support import data
from woewidget.api.binning_set import set_of
from woewidget.api.exports import document_of
from woewidget.core.findings import Assessment, Finding
from woewidget.model.selection import ForwardSelection, SelectionOptions


def test_candidates_too_large_to_keep_give_the_same_steps(monkeypatch):
    df = applicants(0, 40_000)
    s = ww.screen(df, "bad", columns=NAMES)
    kept = ww.fit_scorecard(s, df, max_variables=2).steps()
    monkeypatch.setattr("woewidget.model.design_matrix._KEPT_BYTES", 0)
    assert ww.fit_scorecard(s, df, max_variables=2).steps().equals(kept)


@pytest.mark.parametrize("seed", range(4))
def test_forward_selection_equals_refitting_every_candidate(seed):
    df = applicants(seed, 1_200)
    s = ww.screen(df, "bad", columns=NAMES)
    woe, chosen, gains = s.transform(df), [], []
    deviance = glm(woe[[]], df["bad"]).deviance
    while True:
        fits = {name: glm(woe[[*chosen, name]], df["bad"]) for name in NAMES if name not in chosen}
        sound = {name: f.deviance for name, f in fits.items() if (f.params[1:] < 0).all()}
        if not sound:
            break
        chosen.append(name := min(sound, key=sound.get))
        gains.append(deviance - sound[name])
        deviance = sound[name]
    steps = ww.fit_scorecard(s, df, max_pvalue=1).steps().query("entered")
    assert steps["variable"].tolist() == chosen
    assert steps["gain"].tolist() == approx(gains, abs=2e-3)


def test_noise_answers_for_its_bins_and_so_seldom_enters(df):
    noise = {
        f"n{n}": column for n, column in enumerate(np.random.default_rng(1).random((60, len(df))))
    }
    s = ww.screen(data := df[["a", "bad"]].assign(**noise), "bad")
    steps = ww.fit_scorecard(s, data).steps().query("variable != 'a'")
    assert (steps["gain"] > 3.84).mean() > 0.3
    assert steps["entered"].mean() < 0.08


def test_noise_of_many_levels_answers_for_them_all(df):
    codes = np.random.default_rng(1).integers(50, size=(20, len(df)))
    noise = {f"n{n}": [f"state {code}" for code in row] for n, row in enumerate(codes)}
    s = ww.screen(data := df[["a", "bad"]].assign(**noise), "bad")
    noisy = [name for name in noise if s[name].verdict == "noise"]
    steps = ww.fit_scorecard(s, data).steps().set_index("variable").loc[noisy]
    assert len(steps) > 15 and (steps["gain"] > 18.3).mean() > 0.8  # 5% on 10 degrees
    assert steps["entered"].sum() <= 1


def test_chance_stays_out_and_steps_says_why(s, df, card):
    assert card.variables[:4] == ["a", "b", "c", "grade"]
    steps = ww.fit_scorecard(s.with_kept(NAMES[:-1]), df, max_variables=2).steps()
    reasons = steps.set_index("variable")["reason"]
    assert steps["entered"].tolist() == [True, True, False, False, False, False]
    assert "max_variables=2" in reasons["c"]
    assert reasons["noise"] == "It is dropped from the set. Its verdict is noise."
    assert "no more than chance" in card.steps().set_index("variable")["reason"]["noise"]
    assert any("p-values are too small" in note for note in card.notes)


def suppressed():
    """Alone, `second` goes with risk. Beside `first`, it lowers it."""
    rng = np.random.default_rng(0)
    first = rng.normal(size=6_000)
    second = first + rng.normal(0, 0.7, len(first))
    bad = rng.random(len(first)) < 1 / (1 + np.exp(1.5 - 1.6 * first + 0.7 * second))
    df = pd.DataFrame({"first": first, "second": second, "bad": bad})
    return ww.screen(df, "bad", max_bins=12), df


@pytest.mark.parametrize("select", ["likelihood", "marginal_iv"])
def test_selection_never_gives_a_wrong_sign(select):
    s, df = suppressed()
    assert ww.fit_scorecard(s, df, select=select).variables == ["first"]
    forced = ww.fit_scorecard(s, df, select=select, force=["second"]).steps()
    assert forced["reason"].tolist() == [
        "It was forced in.",
        "It would give 'second' the wrong sign.",
    ]


def test_given_variables_may_have_one_and_are_warned_of():
    s, df = suppressed()
    assert "sign would be wrong" in ww.fit_scorecard(s, df).steps()["reason"][1]
    with pytest.warns(ww.WoeWarning, match="Wrong sign for 'second': the points run against"):
        card = ww.fit_scorecard(s, df, variables=s.kept)
    assert card.coefficients()["coefficient"]["second"] > 0
    assert "second · wrong sign" in card.to_html()


def test_leaks_and_suspects_are_passed_over_unless_forced():
    df = data("lending_club_wide.csv")
    columns = ["recoveries", "last_fico_range_low", "grade", "dti", "next_pymnt_d"]
    s = ww.screen(df, "loan_status", bad="Charged Off", good="Fully Paid", columns=columns)
    with pytest.warns(ww.WoeWarning, match="leaks or suspect: 'recoveries', 'last_fico_range_low'"):
        assert ww.fit_scorecard(s, df).variables[0] == "grade"
    with pytest.warns(ww.WoeWarning, match="rests on 'last_fico_range_low'.*suspect: 'recoveries'"):
        assert "recoveries" not in ww.fit_scorecard(s, df, force="last_fico_range_low").variables


#: Andrija Djurovic, PDtoolkit's README: coefficient and error; then marginal IV and chi-square.
PDTOOLKIT = {
    "intercept": (-0.8385682, 0.0807053),
    "Account Balance": (-0.8515981, 0.1020176, 0.666012, 131.3359),
    "Duration of Credit (month)": (-0.9586008, 0.1629435, 0.232568, 39.9041),
    "Payment Status of Previous Credit": (-0.7856716, 0.1496992, 0.184979, 23.6066),
    "Value Savings/Stocks": (-0.7754343, 0.1924063, 0.120357, 14.8115),
    "Purpose": (-0.9565752, 0.2527386, 0.085282, 14.3794),
    "Guarantors": (-1.1916767, 0.4240371, 0.031261, 8.7132),
}


def test_pdtoolkits_stepwise_fit_by_marginal_iv():
    df = data("german_credit.csv").drop(columns="Foreign Worker")
    df["bad"] = y = 1 - df.pop("Creditability")
    df["Credit Amount"] = df["Credit Amount"].mask(df.index < 10, df["Credit Amount"][10:].median())
    df.loc[29:49, "Age (years)"], df.loc[799:819, "Purpose"] = 99, 3
    cuts = {
        "Duration of Credit (month)": [8, 16, 45],
        "Credit Amount": [3914],
        "Age (years)": [26, 35],
    }
    groups = {name: [[level] for level in df[name].unique()] for name in df.columns[:-1]}
    groups["Purpose"] = [[1, 8], [3], [2], [0, 4, 5, 9], [6, 10]]
    s = {name: ww.fit(df[name], y, groups=groups[name]) for name in groups if name not in cuts}
    s |= {name: ww.fit(df[name], y, cuts=cuts[name], closed="left") for name in cuts}
    card = ww.fit_scorecard(s, df, "bad", select="marginal_iv")

    found, steps = card.coefficients(), card.steps().set_index("variable")
    assert list(found.index) == list(PDTOOLKIT)
    for name, printed in PDTOOLKIT.items():
        assert found.loc[name].tolist()[:2] == approx(printed[:2], abs=2e-6)
        if name != "intercept":
            assert steps.loc[name, ["marginal_iv", "chi_square"]].tolist() == approx(
                printed[2:], abs=6e-5
            )
    assert "0.0518, could be chance (p = 0.055)" in steps["reason"]["Age (years)"]
    chance = card.probability(df)
    assert -2 * np.log(chance.where(y == 1, 1 - chance)).sum() == approx(973.6, abs=0.05)
    assert roc_auc_score(y, chance) == approx(0.7983738, abs=1e-7)
    totals = (487.1229 - 28.8539 * np.log(chance / (1 - chance))).round()
    bands = y.groupby(np.searchsorted([473, 482, 506, 515, 547], totals, "right"))
    assert bands.size().tolist() == [99, 72, 196, 100, 267, 266]
    assert bands.sum().tolist() == [75, 46, 83, 30, 52, 14]
    assert (card.score(df) - totals).abs().max() <= 2
    assert (card.score(df) != totals).mean() == approx(0.19, abs=0.01)


def test_skorecards_benchmark_on_taiwan():
    """Its notebook prints a test AUC of 0.7628 for optbinning."""
    df, target = data("taiwan_default.csv"), "default_payment_next_month"
    train, test = train_test_split(df, test_size=0.25, random_state=42)
    card = ww.fit_scorecard(ww.screen(train, target, tidy=True, progress=False), train)
    assert (card.evaluate(test).gini + 1) / 2 > 0.7628


def test_marginal_iv_is_not_taken_in_by_many_random_levels(df):
    rng, names = np.random.default_rng(0), [a + b for a in "ABCDEFGHIJ" for b in "KLMNO"]
    data = df[["a", "bad"]].assign(**{f"n{n}": rng.choice(names, len(df)) for n in range(10)})
    card = ww.fit_scorecard(ww.screen(data, "bad"), data, select="marginal_iv")
    assert card.steps()["marginal_iv"].min() > 0.02 and len(card.variables) <= 2


def test_a_loans_date_is_passed_over_even_when_it_is_noise(df):
    data = df[["a", "bad"]].assign(
        issued=pd.Timestamp("2020") + pd.to_timedelta(df.index % 400, "D")
    )
    s = ww.screen(data, "bad")
    assert s["issued"].verdict == "noise"
    with pytest.warns(ww.WoeWarning, match="suspect: 'issued'"):
        assert ww.fit_scorecard(s, data, max_pvalue=1).variables == ["a"]


@pytest.mark.parametrize("select", ["likelihood", "marginal_iv"])
@pytest.mark.parametrize("size", [3_000, 70_000])
def test_of_twins_the_one_that_screening_keeps_enters(select, size, monkeypatch):
    """Whichever twin the rounding of a processor favours. Large tables fit no rivals."""
    df = applicants(size=size).assign(twin=lambda rows: rows["a"])
    s, estimates = ww.screen(df, "bad", columns=["b", "a", "twin"]), ForwardSelection.estimates
    assert [s[name].verdict == "redundant" for name in ("a", "twin")] == [False, True]
    for error in (-1e-5, 1e-5):

        def inexact(self, error=error):
            found = estimates(self).items()
            return {n: test._replace(gain=test.gain * (1 + n * error)) for n, test in found}

        monkeypatch.setattr(ForwardSelection, "estimates", inexact)
        assert ww.fit_scorecard(s, df, select=select).variables == ["a", "b"]


@pytest.mark.parametrize("select", ["likelihood", "marginal_iv"])
def test_a_tie_goes_by_rank_and_not_by_the_order_of_columns(df, select):
    """The same bins on these rows, but `twin` did better where it was screened."""
    worse = df.assign(a=df["a"].where(df.index % 3 > 0, df["noise"]))
    cuts = {"a": {"cuts": [0]}, "twin": {"cuts": [0]}}
    s = ww.screen(worse.assign(twin=df["a"]), "bad", columns=["a", "twin"], overrides=cuts)
    assert ww.fit_scorecard(s, df.assign(twin=df["a"]), select=select).variables == ["twin"]


@pytest.mark.parametrize("better", ["p", "q"])
def test_a_gain_that_is_under_one_percent_higher_is_no_tie(better):
    s = cut_in_two(flags(p=(800, 270), q=(800, 260)))
    df = flags(**{"p": (800, 270), "q": (800, 270), better: (799, 270)})
    assert ww.fit_scorecard(s, df, max_variables=1).variables == [better]


def test_the_likelihood_decides_where_the_score_test_would_choose_another():
    """Pearson's chi-squares are 39.4 and 34.1, but the falls in deviance are 40.2 and 44.2."""
    df = flags(even=(800, 270), very_safe=(200, 10))
    assert ww.fit_scorecard(cut_in_two(df), df).variables == ["very_safe", "even"]


@pytest.mark.parametrize(("bads", "enters"), [(2_275, False), (2_285, True)])
def test_a_marginal_iv_must_be_above_two_hundredths(bads, enters):
    df = flags(16_000, 4_000, x=(8_000, bads))
    s = cut_in_two(df)
    assert s["x"].iv == approx(0.02, abs=0.002) and (s["x"].iv > 0.02) == enters
    if enters:
        assert ww.fit_scorecard(s, df, select="marginal_iv").variables == ["x"]
    else:
        with pytest.raises(ww.WoeError, match=r"is not above 0\.02"):
            ww.fit_scorecard(s, df, select="marginal_iv")


def test_the_editor_and_the_command_select_with_the_defaults_of_fit_scorecard():
    defaults = inspect.signature(ww.fit_scorecard).parameters
    assert all(defaults[name].default == own for name, own in vars(SelectionOptions()).items())


def judged(binnings, name, kind, **changes):
    """The bins, with this verdict on one variable."""
    document = document_of(ww.BinningSet(binnings))
    found = Assessment(0.1, (Finding(kind, "It was so judged."),))
    entry = replace(document.entries[name], assessment=found, **changes)
    return set_of(replace(document, entries={**document.entries, name: entry}))


@pytest.mark.parametrize(
    ("kind", "changes", "force", "enters", "warning"),
    [
        ("suspect", {}, [], False, "^Left out as likely leaks or suspect: 'q'"),
        ("suspect", {"reviewed": True}, [], False, "^Left out as likely leaks or suspect: 'q'"),
        ("suspect", {"keep": False}, [], False, "^$"),
        ("suspect", {}, ["q"], True, "^The model rests on 'q'.* vouch for any that is.$"),
        ("leak", {"reviewed": True}, [], False, "^Left out as likely leaks or suspect: 'q'"),
        ("leak", {"reviewed": True}, ["q"], True, "^The model rests on 'q'"),
        ("identifier", {}, [], False, "^$"),
    ],
)
def test_which_verdicts_keep_a_variable_out(kind, changes, force, enters, warning, recwarn):
    df = flags(p=(800, 270), q=(800, 280))
    card = ww.fit_scorecard(judged(cut_in_two(df), "q", kind, **changes), df, force=force)
    assert ("q" in card.variables) == enters
    assert re.search(warning, " ".join(str(each.message) for each in recwarn))


@pytest.mark.parametrize(("order", "freedom"), [(None, 7), ("natural", 2)])
def test_the_degrees_of_freedom_of_noise(order, freedom):
    """Eight levels in two groups: one less than the levels, or if they are ordered, two a cut."""
    df = flags(p=(800, 270))
    df["q"] = [f"L{n % 4 + 4 * flag}" for n, flag in enumerate(df.pop("p"))]
    groups = [[f"L{n}" for n in range(start, start + 4)] for start in (0, 4)]
    b = ww.fit(df["q"], df["bad"], groups=groups, order=order)
    step = ww.fit_scorecard(judged({"q": b}, "q", "noise"), df).steps().iloc[0]
    assert step["p_value"] == approx(chi2.sf(step["gain"], freedom), rel=1e-6, abs=0)


def test_a_slightly_wrong_sign_is_refused_too():
    s, df = cut_in_two(flags(p=(800, 270), q=(800, 300))), flags(p=(800, 270), q=(800, 190))
    with pytest.warns(ww.WoeWarning, match="Wrong sign for 'q'"):
        given = ww.fit_scorecard(s, df, variables=["p", "q"])
    assert 0 < given.coefficients()["coefficient"]["q"] < 0.15
    assert ww.fit_scorecard(s, df, max_pvalue=1).variables == ["p"]


def test_a_forced_wrong_sign_does_not_keep_others_out():
    s, df = cut_in_two(flags(p=(800, 270), q=(800, 300))), flags(p=(800, 270), q=(800, 150))
    with pytest.warns(ww.WoeWarning, match="Wrong sign for 'q'"):
        assert ww.fit_scorecard(s, df, force=["q"]).variables == ["q", "p"]
