"""`card.evaluate`: each statistic against its definition, row by row, or against another library."""

import io
import pickle

import duckdb
import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest
from pytest import approx
from scipy import stats
from sklearn.metrics import roc_auc_score, roc_curve

import woewidget as ww
from tests.model.simulated import stripped
from tests.report.test_reports import Page
from woewidget.core.counts import RowWeights
from woewidget.core.validation import jeffreys

COLUMNS = ["bureau_score", "ltv", "purpose"]
ALL = {"time": "opened", "by": "region", "against": "bureau_score"}


@pytest.fixture(scope="module")
def train():
    return ww.datasets.loans(5_000, seed=1).drop(columns="weight")


@pytest.fixture(scope="module")
def rows():
    return ww.datasets.loans(1_500, seed=2).drop(columns="weight")


@pytest.fixture(scope="module")
def card(train):
    return ww.fit_scorecard(ww.screen(train, "bad", columns=COLUMNS), train)


def delong(bad, *scores):
    """The AUCs and their covariance, from every pair of a good and a bad, as in the paper."""
    pairs = np.array(
        [np.sign(s[~bad][:, None] - s[bad]) / 2 + 0.5 for s in map(np.asarray, scores)]
    )
    goods, bads = pairs.mean(axis=2), pairs.mean(axis=1)
    return goods.mean(axis=1), np.cov(goods) / goods.shape[1] + np.cov(bads) / bads.shape[1]


def test_the_interval_and_the_paired_test_are_delongs(card, rows):
    found, bad = card.evaluate(rows, against="bureau_score"), rows["bad"].to_numpy() == 1
    [auc], variance = delong(bad, card.score(rows))
    assert found.gini_interval == approx(
        2 * np.array(stats.norm.interval(0.95, auc, variance**0.5)) - 1
    )
    both = rows["bureau_score"].notna().to_numpy()
    aucs, covariance = delong(bad[both], card.score(rows)[both], rows["bureau_score"][both])
    z = (aucs[0] - aucs[1]) / np.sqrt([1, -1] @ covariance @ [1, -1])
    paired = found.comparison()
    assert paired[["gini", "other_gini"]].tolist() == approx(2 * aucs - 1)
    assert (paired["p_value"], paired["rows"]) == approx((2 * stats.norm.sf(abs(z)), both.sum()))
    assert f"leaves out {(~both).sum()} rows with no bureau_score" in " ".join(found.findings)


def test_the_interval_covers_the_true_gini_with_weights_too(card):
    everyone = ww.datasets.loans(200_000, seed=3).drop(columns="weight")
    truth, rng, covered = card.evaluate(everyone).gini, np.random.default_rng(0), []
    for start in range(0, 200_000, 2_000):
        sample = everyone[start : start + 2_000].assign(w=rng.choice([1, 5], 2_000))
        low, high = card.evaluate(sample, weight="w").gini_interval
        covered.append(low < truth < high)
    assert 0.89 <= np.mean(covered) < 1


def test_the_roc_is_scikit_learns(card, rows):
    goods, bads, _ = roc_curve(rows["bad"], -card.score(rows), drop_intermediate=False)
    roc = card.evaluate(rows).roc()
    assert roc["goods_rejected"].tolist() == approx(goods)
    assert roc["bads_rejected"].tolist() == approx(bads)


def test_jeffreys_test_is_the_beta_distribution():
    rng = np.random.default_rng(0)
    for size in (10 ** rng.uniform(0, 7, 300)).astype(int):
        predicted = 10 ** rng.uniform(-4, -0.01)
        bads = rng.binomial(size, min(predicted * rng.choice([1, 1, 0.7, 1.4]), 1))
        wanted = stats.beta.cdf(predicted, bads + 0.5, size - bads + 0.5)
        assert jeffreys(size - bads, bads, predicted, RowWeights()) == approx(
            wanted, rel=1e-6, abs=1e-12
        )


def by_hand(card, rows):
    scores = card.score(rows)
    return rows.assign(score=scores, chance=1 / (1 + 50 * 2 ** ((scores - 600) / 20)))


def test_grades_periods_segments_and_bins_are_those_of_their_rows(card, rows, train):
    found, df = card.evaluate(rows, **ALL), by_hand(card, rows)
    groups = [
        (found.grades([520, 540, 560]), -np.searchsorted([520, 540, 560], df["score"], "right")),
        (found.by_period(), df["opened"].dt.to_period("Q")),
        (found.by_segment(), df["region"].astype(str)),
    ]
    for table, key in groups:
        own = df.groupby(key).agg(
            rows=("bad", "size"), bads=("bad", "sum"), predicted=("chance", "mean")
        )
        assert table[list(own)].to_numpy() == approx(own.to_numpy())
        assert table["p_value"].tolist() == approx(
            stats.beta.cdf(own.predicted, own.bads + 0.5, own.rows - own.bads + 0.5)
        )
    for label, own in df.groupby(df["region"].astype(str)):
        alone, row = card.evaluate(own), found.by_segment().loc[label]
        assert row["gini"] == approx(2 * roc_auc_score(own["bad"], -own["score"]) - 1)
        assert (row["gini_low"], row["gini_high"], row["psi"]) == approx(
            (*alone.gini_interval, alone.psi)
        )
    for name, table in found.by_bin().groupby("variable"):
        own = df.groupby(card.binnings[name].transform(df[name], "index"))[["bad", "chance"]].sum()
        assert table[["bads", "expected_bads"]].to_numpy() == approx(own.to_numpy())
    grades = found.grades()
    assert grades["psi"].sum() == approx(found.psi)
    assert grades["training_share"].tolist() == approx(
        card.evaluate(train).grades()["share"].tolist()
    )
    assert (
        found.calibration([520, 540, 560])["rows"].tolist() == groups[0][0]["rows"].tolist()[::-1]
    )


def test_the_swap_set_is_that_of_sorting_the_rows(card, rows):
    df = by_hand(card, rows).assign(other=np.random.default_rng(0).normal(-rows["ltv"].fillna(90)))
    ours = df["score"] >= 530
    theirs = df["other"].rank(ascending=False) <= ours.sum()
    wanted = [
        df["bad"][(ours == a) & (theirs == b)].agg(["size", "sum"]) for a in (1, 0) for b in (1, 0)
    ]
    swaps = card.with_cutoff(530).evaluate(df, against="other").swap_set()
    assert swaps[["rows", "bads"]].to_numpy() == approx(np.array(wanted), abs=1e-9)
    tied = card.evaluate(df, against="other").swap_set(0.5)["share"].to_numpy()
    assert (tied[0] + tied[1], tied[0] + tied[2]) == approx((0.5, 0.5))
    itself = card.evaluate(df, against=card)
    assert (itself.swap_set(0.5)["rows"].iloc[1], itself.comparison()["p_value"]) == (0, 1)


def tables_of(found):
    names = ("by_period", "by_segment", "by_bin", "grades", "drift", "roc", "swap_set")
    return [*(getattr(found, name)() for name in names), found.comparison().to_frame()]


def assert_same(found, wanted):
    for ours, theirs in zip(tables_of(found), tables_of(wanted), strict=True):
        pd.testing.assert_frame_equal(ours, theirs, rtol=1e-7, check_dtype=False)
    assert found.findings == wanted.findings


@pytest.mark.parametrize(
    "frame", [duckdb.from_df, lambda df: pl.from_pandas(df).lazy(), pl.from_pandas]
)
def test_every_engine_agrees_where_some_rows_have_no_outcome_or_segment(card, rows, train, frame):
    df = rows.assign(
        bad=rows["bad"].mask(rows.index % 5 == 0),
        region=rows["region"].astype(object).mask(rows.index % 9 == 0),
        purpose=rows["purpose"].astype(object).mask(rows.index % 50 == 0, "boat"),
        w=1 + rows.index % 3,
    )
    decimal = ww.fit_scorecard(card.binnings, train, decimals=2, higher="riskier", base_row=True)
    for own, against in ((card, "bureau_score"), (decimal, card.with_points("ltv", 0, 1))):
        options = ALL | {"against": against, "weight": "w"}
        assert_same(own.evaluate(frame(df), **options), own.evaluate(df, **options))


def test_it_survives_a_pickle_and_writes_both_reports(card, rows, tmp_path):
    df = rows.assign(region=rows["region"].astype(str).replace(rows["region"][0], "=<b>x"))
    found = card.with_points("ltv", 0, 150, reason="<i>policy").evaluate(df, **ALL)
    assert_same(pickle.loads(pickle.dumps(found)), found)
    page = Page(found.to_html())
    assert not {"script", "b", "i"} & set(page.tags) and page.tags.count("svg") >= 5
    assert all(text in page.text for text in (*found.findings, "=<b>x", "<i>policy", "Swap set"))
    found.to_excel(path := tmp_path / "found.xlsx")
    book = openpyxl.load_workbook(io.BytesIO(path.read_bytes()))
    assert found.findings[0] in [row[0] for row in book["Findings"].values]
    assert [row[3] for row in book["Grades"].values][-10:] == found.grades()["rows"].tolist()
    assert {cell.data_type for row in book["By segment"] for cell in row} <= {"s", "n"}


def test_with_no_target_it_gives_what_needs_none(card, rows):
    found = card.evaluate(rows.drop(columns="bad"), **ALL)
    assert found.psi == card.evaluate(rows).psi and np.isnan(found.gini_interval).all()
    assert found.by_period()["psi"].notna().all() and found.grades()["predicted"].notna().all()
    assert found.swap_set()["share"].sum() == approx(1) and not found.alarms
    assert "nan" not in Page(found.to_html()).text


def test_a_card_with_no_training_record_is_validated_too(card, rows):
    found = stripped(card, []).evaluate(rows, "bad", **ALL)
    assert found.gini == card.evaluate(rows).gini and np.isnan(found.psi)
    assert "nan" not in Page(found.to_html()).text


def test_like_rows_raise_no_alarm_and_each_fault_raises_its_own(card):
    for seed in range(10, 16):
        assert card.evaluate(ww.datasets.loans(1_000, seed=seed), time="opened").alarms == ()
    df, rng = ww.datasets.loans(6_000, seed=4), np.random.default_rng(0)
    faults = {
        "ranks worse": df.assign(
            bad=df["bad"].where(df.index % 2 == 0, rng.permutation(df["bad"]))
        ),
        "understates": pd.concat([df, df[df["bad"] == 1]]),
        "applicants have changed": df.drop(columns="bad").assign(
            ltv=df["ltv"] + 40, bureau_score=600
        ),
        "backwards": df.assign(bad=1 - df["bad"]),
    }
    for words, changed in faults.items():
        assert words in card.evaluate(changed).alarms[0]
    one_bin = df.assign(bad=df["bad"] | ((df["purpose"] == "car") & (rng.random(6_000) < 0.1)))
    assert any(text.startswith("The bin car") for text in card.evaluate(one_bin).findings)
    random_in_one = (north := df["region"] == df["region"][0]) & (rng.random(6_000) < 0.2)
    found = card.evaluate(
        df.assign(bad=df["bad"].mask(north, random_in_one.astype(int))), by="region"
    )
    assert f"worse than elsewhere in {df['region'][0]!r}" in " ".join(found.findings)


def test_a_few_of_its_own_rows_are_no_shift(card, train):
    said = [repr(card.evaluate(train.sample(50, random_state=n))).split("\n")[0] for n in range(40)]
    assert (
        sum("shift" in line for line in said) <= 1 < sum("within chance" in line for line in said)
    )


def test_rows_that_lack_the_cards_weight_get_a_warning(card, train):
    weighted = train.assign(w=np.where(train["bad"], 1, 9))
    own = ww.fit_scorecard(card.binnings, weighted, weight="w")
    with pytest.warns(ww.WoeWarning, match="fitted with the weight 'w'"):
        own.evaluate(train)
    assert own.evaluate(train.drop(columns="bad")).psi < 0.1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda card, df: card.evaluate(df).by_period(), "Pass time="),
        (lambda card, df: card.evaluate(df).by_segment(), "Pass by="),
        (lambda card, df: card.evaluate(df).swap_set(), "Pass against="),
        (lambda card, df: card.evaluate(df, against="ltv").swap_set(80), "0.8 for 80%"),
        (lambda card, df: card.evaluate(df, by="income"), "Group them first"),
        (lambda card, df: card.evaluate(df, by="regio"), "Unknown column 'regio'"),
        (lambda card, df: card.evaluate(df, against="purpose"), "purpose"),
    ],
)
def test_mistakes_are_named(card, rows, call, message):
    with pytest.raises(ww.WoeError, match=message):
        call(card, rows)


def test_a_score_that_is_riskier_when_higher_is_not_said_to_be_beaten(card, rows):
    found = card.evaluate(rows.assign(rate=-card.score(rows)), against="rate")
    [said] = [text for text in found.findings if "of rate" in text]
    assert f"Reversed, that is {found.gini:.3f}, against this card's {found.gini:.3f}" in said
    assert "better than" not in " ".join(found.findings)


def test_a_segment_whose_risk_is_overstated_is_named(card):
    df = ww.datasets.loans(20_000, seed=4)
    spared = (df["region"] == df["region"][0]) & (df.index % 2 == 0)
    found = card.evaluate(df.assign(bad=df["bad"].mask(spared, 0)), by="region")
    [said] = [text for text in found.findings if "stated in" in text]
    assert "overstated in 1 of" in said and repr(df["region"][0]) in said


def test_a_few_rows_in_perfect_order_give_no_interval(card, rows):
    ranked = rows.loc[card.score(rows).sort_values().index]
    few, many = (pd.concat([ranked[:n].assign(bad=1), ranked[-n:].assign(bad=0)]) for n in (2, 100))
    assert card.evaluate(few).gini == 1 and np.isnan(card.evaluate(few).gini_interval).all()
    assert card.evaluate(many).gini_interval == pytest.approx((1, 1))
