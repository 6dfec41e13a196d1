"""The notebooks run, their claims hold, and the loss models give Liu's figures."""

import shutil

import nbformat
import pandas as pd
import pytest
from nbclient import NotebookClient
from nbconvert import HTMLExporter
from pytest import approx

import woewidget as ww
from examples import lesson_tasks, loss_models
from tests.support import ROOT, data
from tests.ui.driver import Page, Standalone, content_of

#: What each notebook's text tells the reader to notice, as code run after its last cell.
#: `says` fails unless the text has the given words, which are built from the results.
CLAIMS = {
    "quickstart": """
assert w.binning.name == 'bureau_score' and w.binnings['age'].trend == 'valley'
assert w.binnings['noise'].verdict == 'noise'""",
    "2_woe_and_iv": """
assert np.allclose(w.binning.table().woe, t.woe) and np.isclose(w.binning.iv, t.iv.sum())
says(f'{len(df):,} past customers', f'about {t.good.sum() / t.bad.sum():.0f} goods for each bad')
says(f'18-22 holds {t.good_share.iloc[0]:.0%} of the goods but {t.bad_share.iloc[0]:.0%} of the bads')
without = {cut: w.binning.with_cuts(set(w.binning.cuts) - {cut}).iv for cut in (29, 44)}
assert abs(t.woe['27-29']) < 0.05 and without[29] < without[44] < w.binning.iv
assert 0 < w.binning.with_cuts([]).iv < 0.01 and np.ptp([b.iv for b in fits.values()]) < 1e-12""",
    "3_overfitting": """
wild, tame = chased['noise', 'free, 30 bins'], chased['noise', 'monotonic']
assert wild['IV'] > 0.1 > tame['IV'] and wild['hold-out IV'] < 0.03
assert wild['CV IV'] < 0.02
luck = {name: shuffled(free.binnings[name]) for name in free.binnings}
assert (luck['income'] > 0.1).mean() > 0.8 and (luck['income'] >= free.binnings['income'].iv).mean() > 0.1
assert luck['bureau_score'].max() < 0.7 * free.binnings['bureau_score'].iv
assert chased['ltv', 'free, 30 bins']['hold-out Gini'] < chased['ltv', 'monotonic']['hold-out Gini'] - 0.02
best = pd.DataFrame(compared).T[['IV', 'hold-out Gini']].astype(float).idxmax()
assert best.nunique() == 2
says(f'fitted on {len(train):,} loans, and the other {len(test):,}')
better = [ww.fit(train.ltv, train.bad, method=m) for m in methods if compared[m]['IV'] > compared['optimal']['IV']]
assert better and all(len(b.cuts) > 5 or b.table().share.min() < 0.05 or not b.is_monotonic for b in better)
assert ww.fit(train.age, train.bad, trend='valley').iv > 1.2 * ww.fit(train.age, train.bad).iv""",
    "4_special_and_missing": """
assert apart.iv > 2 * lumped.iv and apart.table().iv[-2:].sum() > apart.iv / 2
assert np.allclose(weighted.table().woe, apart.table().woe) and (weighted.table().bad_rate < apart.table().bad_rate).all()
assert apart.table().woe[5] > 0 > apart.table().woe[6] and w.binnings['bureau_score'].table().woe.iloc[-1] < 0
assert not np.allclose(ww.fit(x, y, weight=df.ltv, cuts=apart.cuts, special=[998, 999]).table().woe, apart.table().woe)""",
    "5_catching_errors": """
assert [ww.logit_check(v.transform(df.age), df.bad).passed for v in (b, borrowed, merged)] == [True, False, True]
says(f'falls from 1 to {ww.logit_check(borrowed.transform(df.age), df.bad).slope:.3f}.')
assert b.table().bad[3] == 0 and merged.table().woe[2] < 0 < b.table().woe[2]""",
    "6_screening_to_model": """
assert s['rownames'].verdict == 'identifier' and 'rownames' not in s.kept and s['Price'].trend == 'valley'
assert card.variables.index('Amount') < card.variables.index('Job') and steps.iv['Job'] > 2 * steps.iv['Amount']
assert 0.4 < steps.marginal_iv['Job'] / steps.iv['Job'] < 0.6 and abs(steps.marginal_iv['Age']) < 0.02
own = card.points().query("variable == 'Seniority'")
assert np.ptp(own.points + 28.85 * card.coefficients().coefficient['Seniority'] * own.woe) < 8 and own.points.is_monotonic_increasing
age = crowded.points().query("variable == 'Age'")
assert age.woe.is_monotonic_increasing and age.points.is_monotonic_decreasing and np.ptp(age.points)
assert crowded.coefficients().p_value['Age'] > 0.05 and "sign for 'Age':" in str(caught[0].message)
assert (by_age[['Seniority', 'owner']].corrwith(train.Age) > 0.2).all()
assert 0 < card.evaluate(train).gini - tried.gini < 0.05
at_500, before = gains.set_index('cutoff').loc[500], (test.Status == 'bad').mean()
says(f'approves {at_500.approval_rate:.0%} of the applicants', f'from {before:.0%} to {at_500.bad_rate:.0%}.')
says(f'holds {len(df):,} real loans')
assert in_database.score.tolist() == ww.load('credit_card.json').score(test).tolist()""",
    "7_loss_models": """
assert w.binning.trend == 'increasing' and five.mean_lgd(stressed) > 1.3 * df.lgd.mean()
finer = ww.fit(df.ltv, df.lgd, method='isotonic').table()
assert len(finer) > len(w.binning.table()) and finer.rows.min() < 10
assert np.sign(five.class_shares(stressed) - five.class_shares(df.ltv)).tolist() == [-1, -1, 1, 1, 1]
poisson, hyper = (abs(seen.sum() * loss_models.hyper_poisson(events, *p) - seen)[:2] for p in ((mean, 1), (lam, beta)))
assert (hyper < poisson).all()""",
    "8_leaks_and_noise": """
leaks = ['collection_fee', 'latest_score']
honest, noise = (ww.fit(fields[name], fields.bad) for name in ('field_1', 'field_2'))
assert (shuffled(noise)[:20] >= noise.iv).mean() >= 0.2 and shuffled(honest).max() < 0.6 * honest.iv
assert summary.iv['branch'] > summary.iv['ltv'] and summary.loc['branch', ['cv_iv', 'validation_iv']].max() < 0.02
assert summary.loc[leaks, ['cv_iv', 'validation_iv']].min(axis=None) > 3
assert summary.loc[leaks, ['verdict', 'keep']].values.tolist() == [['leak', False], ['suspect', True]]
fee = s['collection_fee'].table().iloc[-1]
says(f'all {fee.rows} loans with a collection fee are bad')
assert fee.good == 0 and fee.rows == (train.collection_fee > 0).sum() and s['latest_score'].trend == 'decreasing'
says(f'One of {df.branch.nunique()} codes', f'about {len(train) / train.branch.nunique():.0f} loans to a branch')
assert gini['held out']['leaky'] > 2 * gini['held out']['honest'] and gini['on the day'].idxmin() == 'leaky'
assert ginis['binned first'].min() > 0.2 and abs(ginis['in each fold'].mean()) < 0.06
assert ww.screen(df[:1_000], 'bad', tidy=True)['income'].verdict == 'noise'""",
    "9_last_years_card": """
assert found.gini_interval[1] < card.evaluate(last_year).gini and 'understates the risk' in found.alarms[0]
worst = by_bin.nlargest(2, 'ratio')
assert worst.bin.iloc[0] == 'Missing' and worst.ratio.iloc[0] > 1.2 * worst.ratio.iloc[1]
swaps = proof.swap_set(0.8).bad_rate
assert swaps['this card only'] < swaps['the other only'] - 0.05 and mended.base_points < 0
assert not proof.alarms and w.scorecard.points().equals(card.points())""",
}
SAYS = """
import numpy as np
def shuffled(b):
    from woewidget.api.binning import with_full_profile
    from woewidget.screening.chance import searched_by_chance
    return np.array([searched_by_chance(with_full_profile(b), 'shuffled', n).table.iv for n in range(100)])
def says(*phrases):
    for phrase in phrases:
        assert phrase in TEXT, phrase"""


@pytest.mark.slow
@pytest.mark.parametrize(
    "path", sorted((ROOT / "examples").glob("*.ipynb")), ids=lambda path: path.stem
)
def test_notebook(path, tmp_path):
    for module in (ROOT / "examples").glob("*.py"):
        shutil.copy(module, tmp_path)
    notebook = nbformat.read(path, 4)
    text = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    claims = f"TEXT = {text!r}\n{SAYS}\n{CLAIMS[path.stem]}"
    notebook.cells.append(nbformat.v4.new_code_cell(claims))
    client = NotebookClient(
        notebook, timeout=300, store_widget_state=False, resources={"metadata": {"path": tmp_path}}
    )
    client.execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    page, _ = HTMLExporter().from_notebook_node(notebook)
    assert "woewidget-static" in page
    charts = [
        html
        for output in outputs
        if "ww-stand-in" in (html := output.get("data", {}).get("text/html", ""))
    ]
    [lesson] = [html for html in charts if content_of(html)["tasks"]]
    do_tasks(Standalone(lesson))


def do_tasks(page):
    """In turn, with no kernel: each starts undone, and its worked solution does it."""
    tasks = page.value("page.lesson.tasks")
    assert len(tasks) in (2, 3)
    for number, task in enumerate(tasks):
        page.run(f"page.lesson.open({number})")
        assert page.value("page.lesson.faults"), task["text"]
        for choice, (_, reply) in enumerate(task["choices"]):
            page.run(f"page.lesson.pick({choice})")
            assert choice == task["answer"] or reply in page.text("[data-testid=check]")
        page.run("page.lesson.solve()")
        said = page.text("[data-testid=check]")
        assert said.startswith("✓ Done. "), f"{task['text']} {said}"


def test_the_loss_tasks_can_be_done_on_lius_data(losses):
    df = pd.DataFrame(dict(zip(("ltv", "lgd"), losses, strict=True)))
    do_tasks(
        Page(ww.explore(df, "lgd", method="monotone_quantile", tasks=lesson_tasks.LOSS_MODELS))
    )


@pytest.fixture
def losses():
    df = data("lgd.csv")
    return df["LTV"], (1 - df["Recovery_rate"]).round(4)


def test_three_classes(losses):
    model = loss_models.fit_proportional_odds(*losses, loss_models.THREE_CLASSES)
    assert model.class_rows.tolist() == [730, 1672, 143]
    assert model.slope == approx(2.0777, abs=5e-5)
    assert model.thresholds.tolist() == approx([0.38134, 4.50145], abs=1e-5)


def test_five_classes_and_the_stress_test(losses):
    model = loss_models.fit_proportional_odds(*losses, loss_models.FIVE_CLASSES)
    assert model.slope == approx(2.3841, abs=5e-5)
    assert model.thresholds.tolist() == approx([0.54082, 2.12270, 3.18098, 4.80338], abs=1e-5)
    assert model.mean_lgd(losses[0]) == approx(0.2262811, abs=1e-6)
    assert model.mean_lgd(losses[0] * 1.5) == approx(0.3600153, abs=1e-6)


def test_hyper_poisson():
    fitted = loss_models.fit_hyper_poisson({0: 121, 1: 85, 2: 19, 3: 1, 6: 1})
    assert fitted == approx((0.3752, 0.5552), abs=1e-4)
