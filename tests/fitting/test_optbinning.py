import pytest
from optbinning import OptimalBinning

import woewidget as ww
from tests.support import portfolio

closures = pytest.mark.parametrize("closed", ["right", "left"])


def same_partition(ours, theirs):
    pairs = set(zip(ours, theirs, strict=True))
    return len(pairs) == len(set(ours)) == len(set(theirs))


@pytest.mark.parametrize("codes", [[998, 999], {"a": 998, "b": [999]}])
def test_numeric_bins_from_optbinning(loans, codes):
    x, y = loans["months_at_job"].mask(loans["noise"] > 1.5), loans["bad"]
    theirs = OptimalBinning(
        special_codes=codes, user_splits=[12, 48, 120], user_splits_fixed=[True] * 3
    ).fit(x, y)
    b = ww.from_optbinning(theirs, x, y)
    assert same_partition(b.transform(x, output="index"), theirs.transform(x, metric="bins"))
    assert b.iv == pytest.approx(theirs.binning_table.build().loc["Totals", "IV"])


def test_groups_from_optbinning_and_back(loans):
    x, y = loans["purpose"].to_numpy(object), loans["bad"]
    theirs = OptimalBinning(dtype="categorical", cat_cutoff=0.06).fit(x, y)
    b = ww.from_optbinning(theirs, x, y)
    assert b.transform(x).tolist() == pytest.approx(theirs.transform(x).tolist())
    again = OptimalBinning(**b.to_optbinning()).fit(x, y)
    assert b.transform(x).tolist() == pytest.approx(again.transform(x).tolist())


@closures
def test_cuts_out_to_optbinning(closed):
    x, y, _ = portfolio(11, 3_000)
    x = x.round()
    b = ww.fit(x, y, cuts=[40, 50, 60], special=[999], closed=closed)
    theirs = OptimalBinning(**b.to_optbinning()).fit(x, y)
    found = theirs.transform(x, metric_special="empirical", metric_missing="empirical")
    assert found.tolist() == pytest.approx(b.transform(x).tolist())
    with pytest.warns(ww.WoeWarning, match="cannot put.*Missing"):
        b.with_merged("missing", 0).to_optbinning()
    with pytest.raises(ww.WoeError, match="Give a fitted"):
        ww.from_optbinning(OptimalBinning(), x, y)


def test_float32_from_optbinning(loans):
    x, y = (loans["ltv"] / 100).astype("float32"), loans["bad"]
    theirs = OptimalBinning(user_splits=[0.7, 0.85, 1.1], user_splits_fixed=[True] * 3).fit(x, y)
    counts = theirs.binning_table.build()["Count"][:4].tolist()
    assert ww.from_optbinning(theirs, x, y).table()["rows"].tolist() == counts
