"""What the sentences of the manual say about its examples is true of their results."""

from math import exp, log

import pandas as pd
from pytest import approx

from tests.docs.pages import Page


def test_tutorial():
    p = Page("tutorial")
    rates = p.s["bureau_score"].table().bad_rate
    at_540 = p.result.gains([540]).iloc[0]
    first = p.card.reasons(p.applicants).iloc[0]
    p.says(
        f"take the last {len(p.test):,}.",
        f"from {rates[0]:.0%} in the lowest bin to {rates.iloc[-2]:.0%} in the highest",
        f"approves {at_540.approval_rate:.0%} of these applicants, and {at_540.bad_rate:.1%} of",
        f"against {p.test.bad.mean():.1%} if everyone",
        f"{first.shortfall_1:.0f} points fewer for `{first.reason_1}`",
    )
    assert set(p.s.kept) - set(p.card.variables) == {"grade"}
    assert "round cuts" in set(p.s.history().action)


def test_woe_and_iv():
    p = Page("concepts/woe-and-iv")
    young, goods, bads = p.table.iloc[0], p.table.good.sum(), p.table.bad.sum()
    good, bad = young.good_share, young.bad_share
    odds, overall = young.good / young.bad, goods / bads
    p.says(
        f"{goods:,.0f} goods and {bads:.0f} bads",
        f"holds {good:.0%} of the goods and {bad:.0%} of the bads",
        f"ln({good:g} / {bad:g}) = {young.woe:.3f}",
        f"ln({odds:g} / {overall:g}) is again {log(odds / overall):.3f}",
        f"({good:g} - {bad:g}) × {young.woe:.3f} = {young.iv:.3f}",
        f"together give {p.b.iv:.3f}",
        f"cut at 30 lowers it to {p.b.with_cuts([50]).iv:.3f}",
    )


def test_trend_and_search():
    p = Page("concepts/trend-and-search")
    p.says(
        f"fitted on {len(p.train):,} loans",
        f"the other {len(p.test):,}.",
        f"A cut at 95 still gives an IV of {p.one_cut.with_cuts([95]).iv:.3f}",
    )
    free, monotonic = (b.evaluate(p.test.ltv, p.test.bad).gini for b in (p.free, p.monotonic))
    assert p.free.iv > p.monotonic.iv and free < monotonic


def test_the_search_is_proven_up_to_the_number_of_places_given():
    p = Page("concepts/trend-and-search")
    fits = [p.ww.fit(p.df.index % (places + 1), p.df.bad, min_share=0) for places in (256, 257)]
    assert [b.proven_best for b in fits] == [True, False]
    p.says("at most 256 places")


def test_overfitting():
    p = Page("concepts/overfitting")
    noise, few, many = p.loosely("noise", 16), p.loosely("ltv", 3), p.loosely("ltv", 16)
    p.says(
        f"binned on {len(p.df):,} loans",
        f"reaches an IV of {noise.iv:.2f}, which would be called strong",
        f"stays at {noise.cv_iv:g}.",
        f"an IV of only {p.ww.fit(p.df.noise, p.df.bad).iv:.3f}",
    )
    assert 0.3 < noise.iv < 0.5 and many.iv > few.iv and many.cv_iv < few.cv_iv


def test_verdicts():
    p = Page("concepts/verdicts")
    charged = p.df.bad[p.df.collection_fee > 0]
    assert charged.all()
    p.says(f"All {len(charged)} loans", f"an IV of {p.s['latest_score'].iv:.1f} is rare")
    p.says(*(f"- **`{verdict}`**" for verdict in p.s.summary().verdict))
    kept = p.ww.screen(p.df, "bad", time="opened", tidy=True).kept
    assert set(p.s) - set(kept) == {"collection_fee", "noise", "loan_id", "country"}


def test_points():
    p = Page("concepts/points")
    applicant = pd.DataFrame({"bureau_score": [750], "ltv": [90]})
    intercept, a, b = -p.card.coefficients().coefficient
    bureau, ltv = (p.card.points().iloc[row] for row in (2, 5))
    log_odds = intercept + a * bureau.woe + b * ltv.woe  # of good
    chance = p.card.probability(applicant)[0]
    assert chance == approx(1 / (1 + exp(log_odds)))
    factor = 20 / log(2)
    offset = 600 - factor * log(50)
    base = (offset + factor * intercept) / 2
    exact = base + factor * a * bureau.woe
    assert round(exact) == bureau.points
    p.says(
        f"-{intercept:.3f} - {a:.3f} × {bureau.woe:.3f} - {b:.3f} × {ltv.woe:.3f} = -{log_odds:.3f}",
        f"odds of {exp(log_odds):.0f} goods to one bad, or a {chance:.1%} chance",
        f"ln 2 = {factor:.2f}",
        f"ln(odds) = {offset:.2f}",
        f"{offset:.2f} + {factor:.2f} × {log_odds:.3f} = {offset + factor * log_odds:.1f}",
        f"({offset:.2f} + {factor:.2f} × {intercept:.3f}) / 2 = {base:.1f}",
        f"{base:.1f} + {factor:.2f} × {a:.3f} × {bureau.woe:.3f} = {exact:.1f}",
        f"rounds to {bureau.points}. With {ltv.points} points",
        f"applicant scores {p.card.score(applicant)[0]}.",
    )


def test_stability():
    p = Page("concepts/stability")
    now, then, psi = p.table.loc[0, ["share_now", "share", "psi_now"]]
    p.says(
        f"({now:.3f} - {then:.3f}) × ln({now:.3f} / {then:.3f}) = {psi:.3f}",
        f"a PSI of {p.result.psi:.3f}",
    )
    assert now == approx(then / 2, abs=0.01) and p.result.trend == "increasing"
