"""Seeded searches for a type or a name that makes some way of scoring disagree. Data is simulated."""

from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

import woewidget as ww
from tests.awkward import assert_same_rows
from tests.codegen.consumers import (
    CONSUMERS,
    DATABASES,
    FRAMES,
    PMML,
    TABLE,
    as_frame,
    query,
    score,
)
from tests.codegen.test_cards import EXPORTS, scored
from tests.support import rows
from woewidget.api.binning import bins_of
from woewidget.api.scorecard import scorecard_of
from woewidget.core.card import Card, Scaling
from woewidget.core.variable import Target
from woewidget.fitting.sources import open_source
from woewidget.inputs.frames import Roles

QUICK = ("pandas", "lazy polars", "sqlite", "python")
WIDTHS = {"float16": np.float16, "float32": np.float32, "float64": np.float64}


def searching(examples):
    """With no shrinking, which would take minutes in a database."""
    phases, checks = [Phase.generate], list(HealthCheck)
    return settings(max_examples=examples, phases=phases, suppress_health_check=checks)


def each(consumers):
    slow = pytest.mark.slow
    chosen = [name for name in consumers if "ANSI" not in name]
    return pytest.mark.parametrize(
        "consumer", [pytest.param(name, marks=() if name in QUICK else slow) for name in chosen]
    )


@st.composite
def retyped_column(draw, as_text):
    """Bins with one value each, and those values in order, in a wider or another type."""
    width = WIDTHS[draw(st.sampled_from(list(WIDTHS)))]
    most = 999 if width is np.float16 else 999_999
    wholes = draw(st.lists(st.integers(-most, most), min_size=4, max_size=4, unique=True))
    places = draw(st.integers(0, 3))
    code, *decimals = (Decimal(n).scaleb(-places) for n in wholes)
    decimals.sort()
    x = np.array([str(d) for d in (*decimals, code)]).astype(width)
    if width is not np.float16 and draw(st.booleans()):
        options = {"groups": [[float(d)] for d in (*decimals, code)]}
    else:
        closed = draw(st.sampled_from(["left", "right"]))
        cuts = decimals[:-1] if closed == "right" else decimals[1:]
        options = {"cuts": list(map(float, cuts)), "special": [float(code)], "closed": closed}
        options["valid_range"] = float(decimals[0]), float(decimals[-1])
    forms = [x.astype(np.float64), np.array([*decimals, code], float)]
    forms += [x.astype(np.float32)] * (width is not np.float64)
    forms += [[*decimals, code]]
    forms += [[str(d) for d in (*decimals, code)], [repr(float(v)) for v in x]] * as_text
    b = ww.fit(np.tile(x, 2), [0] * 4 + [1] * 4, **options)
    return b, pa.array(draw(st.sampled_from(forms)))


@each(CONSUMERS)
def test_a_number_keeps_its_bin_in_any_width(consumer, request):
    as_text = consumer not in ("sas", *PMML)

    @searching(2 if "spark" in consumer else 6)
    @given(st.lists(retyped_column(as_text), min_size=8, max_size=8), st.booleans())
    def check(columns, typed):
        typed = typed and consumer in DATABASES
        named = {f"x{n}": column for n, column in enumerate(columns)}
        s = ww.BinningSet({name: b for name, (b, _) in named.items()})
        table = pa.table({name: values for name, (_, values) in named.items()})
        wanted = pd.DataFrame(dict.fromkeys(named, range(4)))
        assert_same_rows(score(consumer, s, table, request, output="index"), wanted)
        if typed and (numeric := [name for name in s if table[name].type != pa.string()]):
            found = score(consumer, s[numeric], table, request, output="index", typed=True)
            assert_same_rows(found, wanted[numeric])

    check()


def test_a_card_fitted_on_float32_scores_and_evaluates_the_widened_values():
    x, y = rows((0.1, 400, 100), (0.2, 250, 250), (999999.4, 450, 50))
    df = pd.DataFrame({"x": x.astype("float32"), "y": y})
    b = ww.fit(df["x"], df["y"], cuts=[0.1], special=[999999.4])
    card, wide = ww.fit_scorecard({"x": b}, df), df.astype({"x": float})
    assert card.score(wide).unique().tolist() == [527, 487, 551]
    assert b.evaluate(wide["x"], y).psi == 0
    engine = open_source(pl.from_pandas(wide).lazy(), Roles("y"), Target(), fitting=False)
    [pair] = engine.profile_pairs(bins_of(b).variable, by_period=False).values()
    assert pair[0].values.tolist() == [0.1, 0.2]


#: Patterns to a data frame library, words of SQL, and the names that the exports use themselves.
KNOWN_TRAPS = [
    *("*", "^x$", "^.*$", "a.b", "select", "NULL", "1", "a b", "x*/", "--", "?", "{}", "'", "é"),
    *("plain", "cleaned", "scored", "given", TABLE, "text_1", "text_2", "place", "found", "bin_1"),
    *("bin_index", "woe_binned", "f", "c", "c0", "v0", "v1", "places", "times", "x_points", "x"),
    *("total_points", "x_text", "x_number"),
]
NAMES = st.sampled_from(KNOWN_TRAPS) | st.text("aB_ *^$.\"'`[]\\;", min_size=1, max_size=5).filter(
    lambda name: name == name.strip()
)


def named_card(names):
    """A number, a level and a date, whose bins are the first and the second of two rows."""
    days = pd.to_datetime(["2024-01-01", "2024-03-01"]).as_unit("us")
    columns = [["1", "2"], ["a", "b"], days, [1.5, 2.5]]
    df = pd.DataFrame({name: columns[n % 4] for n, name in enumerate(names)})
    fitted = {
        name: ww.fit(df[name].repeat(3).to_numpy(), [0, 0, 1, 0, 1, 1], **options)
        for n, name in enumerate(names)
        for options in [{"groups": [["a"], ["b"]]} if n % 4 == 1 else {"cuts": [df[name][0]]}]
    }
    s = ww.BinningSet(fitted)
    points = {bins_of(s[name]).spec: [n + 1, 0, 0] for n, name in enumerate(names)}
    card = scorecard_of(Card.from_points(points, Scaling()), {})
    return s, card, pa.table(dict(df.items()))


def assert_names_change_nothing(consumer, names, request):
    s, card, table = named_card(names)
    if consumer in FRAMES:
        found = card.score(as_frame(consumer, table, request))
        found = found.collect() if consumer in ("lazy polars", "lazy spark") else found
        found = found.df() if consumer == "lazy duckdb" else found
        found = np.array(found).ravel()
    else:
        found = scored(consumer, card, table, request)["score"]
    assert found.tolist() == [sum(range(len(names) + 1)), 0]
    if consumer not in PMML:
        found = score(consumer, s, table, request, output="index")
        assert found.to_dict("list") == {name: [0, 1] for name in names}
    if consumer in DATABASES:
        found = query(consumer, s.to_sql(consumer, TABLE, check=True), table, request)
        assert found["found_rows"].tolist() == [1, 1, 0] * len(names)


@each([*FRAMES, *EXPORTS])
def test_names_that_are_known_traps(consumer, request):
    assert_names_change_nothing(consumer, KNOWN_TRAPS, request)


@each([name for name in (*FRAMES, *EXPORTS) if "spark" not in name])
def test_any_names(consumer, request):
    @searching(8)
    @given(st.lists(NAMES, min_size=2, max_size=4, unique_by=str.lower))
    def check(names):
        assert_names_change_nothing(consumer, names, request)

    check()
