"""Tables in the spellings of optbinning, scorecardpy and toad, and woewidget's own."""

import numpy as np
import pandas as pd
import pytest
from optbinning import BinningProcess, Scorecard
from sklearn.linear_model import LogisticRegression

import woewidget as ww
from tests.awkward import LEVELS
from woewidget.api.exports import EXPORTS
from woewidget.api.scorecard import scorecard_of
from woewidget.core.bins import BinSpec
from woewidget.core.card import Card
from woewidget.core.variable import MISSING, Apart, Variable

pytestmark = pytest.mark.filterwarnings("ignore:Column .* unseen")
NAN = np.nan


def forms(frame, tmp_path):
    frame.to_csv(csv := tmp_path / "card.csv")
    frame.to_excel(book := tmp_path / "card.xlsx", index=False)
    return frame, csv, book, pd.read_csv(csv)


def simulated(size=1_500):
    rng = np.random.default_rng(0)
    homes = np.array(["own", "it's, rented", "a b", "boat", "van", None], object)
    home, code = rng.integers(0, 6, size), rng.integers(1, 6, size)
    df = pd.DataFrame({"age": rng.integers(18, 70, size) * 1.0, "ratio": rng.random(size)})
    risk = df["ratio"] * 2 - df["age"] / 25 + home // 2 * 0.6 + code // 2 * 0.5 - 1
    df.loc[:150, "age"] = rng.choice([998, 999, NAN], 151)
    df = df.assign(home=homes[home], code=code, kind=pd.Categorical(homes[code - 1]))
    return df, rng.random(size) < 1 / (1 + np.exp(-risk))


def optbinning_card(df, y, codes=None, **options):
    process = BinningProcess(
        list(df),
        max_n_bins=3,
        max_n_prebins=6,
        categorical_variables=["home", "code", "kind"],
        binning_fit_params={"age": {"special_codes": codes}},
    )
    scale = {"pdo": 20, "odds": 50, "scorecard_points": 600}
    card = Scorecard(process, LogisticRegression(), "pdo_odds", scale, **options)
    return card.fit(df, y.astype(int), metric_special="empirical", metric_missing="empirical")


@pytest.mark.parametrize(
    ("codes", "options"),
    [
        ([998, 999], {}),
        ({"thin": 998, "none": [999]}, {"intercept_based": True, "rounding": True}),
        (None, {"reverse_scorecard": True}),
    ],
)
def test_a_fitted_optbinning_card(codes, options):
    df, y = simulated()
    theirs = optbinning_card(df, y, codes, **options)
    higher, wrong = ["safer", "riskier"][:: -1 if "reverse_scorecard" in options else 1]
    df.loc[0, "home"] = "never seen"
    ours = ww.read_scorecard(theirs, higher=higher)
    assert ours.score(df).tolist() == pytest.approx(theirs.score(df).tolist(), abs=1e-9)
    with pytest.raises(ww.WoeError, match=f"Pass higher='{higher}'"):
        ww.read_scorecard(theirs, higher=wrong)


def test_optbinning_tables(tmp_path):
    df, y = simulated()
    theirs = optbinning_card(df := df.drop(columns="ratio"), y, {"thin": 998, "none": 999})
    plain = df[~(df["age"] > 900)]
    for source in (*forms(theirs.table(), tmp_path), theirs.table("detailed")):
        ours = ww.read_scorecard(source)
        assert ours.score(plain).tolist() == pytest.approx(theirs.score(plain).tolist(), abs=1e-9)
        assert "(age, 'thin') is left out" in ours.notes[0] and "rounds" in "".join(ours.notes)
    with pytest.raises(ww.WoeError, match="Give a fitted optbinning"):
        ww.read_scorecard(theirs.binning_process_)


def test_scorecardpy(tmp_path):
    rows = [
        ("basepoints", NAN, 400.0),
        ("age", "0", 1.0),
        ("age", "[-inf,30.0)%,%missing", -10.0),
        ("age", "[30.0,inf)", 20.0),
        ("home", "own, outright%,%0 <= x < 5", 100.0),
        ("home", "Missing%,%missing", 200.0),
    ]
    frame = pd.DataFrame(rows, columns=["variable", "bin", "points"])
    homes = ["own, outright", "0 <= x < 5", "Missing", None]
    df = pd.DataFrame({"age": [0, 29.9, 30, NAN], "home": homes})
    for source in (*forms(frame, tmp_path), dict(list(frame.groupby("variable")))):
        assert ww.read_scorecard(source).score(df).tolist() == [501, 490, 620, 590]


def test_toad(tmp_path):
    card = {
        "age": {"[-inf ~ 30.5)": 1.25, "[30.5 ~ inf)": 2.5, "nan": 4.0},
        "debt": {"[-inf ~ 1e-05)": 10.0, "[1e-05 ~ inf)": 20.0},
        "home": {"nan,own,a b": 100.0, "18-25": 200.0, "else": 300.0},
    }
    rows = [(name, *item) for name, bins in card.items() for item in bins.items()]
    homes = [None, "a b", "18-25", "boat"]
    df = pd.DataFrame({"age": [30, 30.5, NAN, 0], "debt": [0, 1, NAN, 0], "home": homes})
    for source in (card, *forms(pd.DataFrame(rows, columns=["name", "value", "score"]), tmp_path)):
        assert ww.read_scorecard(source).score(df).tolist() == [111.25, 122.5, 214, 311.25]


TEXTS = [*LEVELS, "a, b", "a,b", 'a", b', '"q"', " lead", "end ", "a + b", "c,", "+", "-1", "@x"]
TEXTS += ["Missing", "missing", "Special 9", "Unseen", "All other", "18-25", "(0, 5]", "NA", "01"]
TEXTS += ["['a']", "a%,%b", "nan", "7", "True", "a: b", "x + Missing", "'"]


def random_variable(name, rng):
    """Its bins, and values that reach each of them."""
    kind = rng.choice(["number", "date", "text", "codes", "many"])
    if kind in ("number", "date"):
        spread = rng.normal(size=4) * 10.0 ** rng.integers(-8, 20, 4)
        cuts = np.unique(rng.integers(76_000, 80_000, 4) / 4 if kind == "date" else spread)
        codes, cuts = (999.0, -1.0), tuple(cuts[: rng.integers(kind == "date", 5)].tolist())
        variable = Variable(name, str(kind), codes, code_names=((999.0, "no file, thin + new"),))
        spec = {"closed": str(rng.choice(["left", "right"])), "cuts": cuts}
        values = pd.Series([*cuts, *(cut + abs(cut) / 1e3 for cut in cuts), *codes, 0, NAN])
        values = pd.to_datetime(values, unit="D") if kind == "date" else values
    else:
        pool = {"text": TEXTS, "codes": [1, 2, 3, -4, 0.5, 1e-7, 10**12]}
        pool = pool.get(kind, [f"branch {n}" for n in range(400)])
        levels = [pool[n] for n in rng.permutation(len(pool))]
        codes = tuple(level for level in levels[:2] if level != "a: b")
        size = rng.integers(1, 5) if kind == "many" else rng.integers(1, len(pool) - 1)
        variable = Variable(name, "level", codes)
        spec = {"groups": tuple(tuple(levels[2 + n :: size]) for n in range(size))}
        values = pd.Series([*codes, *levels[2:], None])
    apart, merges = [], {}
    for key in (*(Apart("special", code) for code in codes), MISSING):
        if rng.random() < 0.5:
            apart.append(key)
        else:
            merges[key] = apart[0] if apart and rng.random() < 0.5 else 0
    return BinSpec(variable, **spec, apart=tuple(apart), merges=merges), values


@pytest.mark.parametrize("seed", range(12))
def test_what_we_write_is_read_back(seed, tmp_path):
    rng = np.random.default_rng(seed)
    names = ["a", "=b", "c, d", "Base", "points"][: 1 + seed % 5]
    made = [random_variable(name, rng) for name in names]
    points = {s: (rng.integers(-99, 99, len(s.ids) + 1) / (1 + seed % 2)).tolist() for s, _ in made}
    card = scorecard_of(Card.from_points(points, None, seed % 3 * 100), {})
    df = pd.DataFrame({s.variable.name: x.iloc[np.arange(410) % len(x)].array for s, x in made})
    (csv := tmp_path / "card.csv").write_bytes(as_bytes(EXPORTS["csv"].content(card)))
    card.to_excel(book := tmp_path / "card.xlsx")
    for source in (card.points(), csv, book):
        assert ww.read_scorecard(source).score(df).tolist() == card.score(df).tolist()
    for source in (csv, book):
        assert ww.read_scorecard(source).score(df.shift(500)).equals(card.score(df.shift(500)))


def as_bytes(content):
    return content.encode() if isinstance(content, str) else content


def test_a_fitted_card_is_read_back(tmp_path):
    df = ww.datasets.loans()[:2_000]
    card = ww.fit_scorecard(ww.screen(df.drop(columns=["opened", "weight"]), "bad"), df)
    card.to_excel(book := tmp_path / "card.xlsx")
    for source in (card.points(), book):
        assert ww.read_scorecard(source).score(df).equals(card.score(df))
