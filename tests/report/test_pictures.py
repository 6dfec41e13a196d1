import itertools
import subprocess
import sys
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from matplotlib.text import Text

import woewidget as ww
from tests.pictured import AWKWARD, crowded
from tests.support import pandas_table, rows
from woewidget.api.binning import bins_of
from woewidget.report.cells import clipboard_rows

SVG = "{http://www.w3.org/2000/svg}"
CUTS = [70, 90, 110]


@pytest.fixture(autouse=True)
def no_windows():
    matplotlib.use("agg")
    yield
    pyplot.close("all")


def test_the_svg_stands_alone_and_its_bars_are_the_woe(loans, tmp_path):
    b = ww.fit(loans["ltv"], loans["bad"], cuts=CUTS)
    svg = b.to_svg(tmp_path / "ltv.svg")
    assert (tmp_path / "ltv.svg").read_text(encoding="utf-8") == svg
    assert not any(part in svg for part in ("var(", "currentColor", "style", "href", "class="))
    root, table = ElementTree.fromstring(svg), pandas_table(loans["ltv"], loans["bad"], CUTS)
    texts = [text.text for text in root.iter(f"{SVG}text")]
    assert texts[0] == "ltv"
    assert texts[1].startswith(f"IV {table['iv'].sum():.4f}")
    assert set(b.table()["bin"]) <= set(texts)
    ticks = {
        float(text.text.replace("−", "-")): float(line.get("y1"))
        for line, text in itertools.pairwise(root)
        if (line.tag, text.tag) == (f"{SVG}line", f"{SVG}text") and line.get("y1") == line.get("y2")
    }
    slope, zero = np.polyfit(list(ticks), list(ticks.values()), 1)
    bars = [(float(r.get("y")), float(r.get("height"))) for r in root.findall(f"{SVG}rect")[1:]]
    drawn = [(2 * (top - zero) + height) / slope for top, height in bars]
    assert drawn == pytest.approx(table["woe"].tolist(), abs=0.01)


def test_plot_draws_the_woe_on_a_new_figure_or_on_given_axes(loans):
    b = ww.fit(loans["ltv"], loans["bad"], cuts=CUTS)
    woe = pandas_table(loans["ltv"], loans["bad"], CUTS)["woe"].tolist()
    figure, (left, right) = pyplot.subplots(1, 2)
    assert b.plot(ax=right) is figure
    assert not left.patches
    for ax in (right, b.plot().axes[0]):
        assert [bar.get_height() for bar in ax.patches] == pytest.approx(woe)
        assert ax.get_title("left") == "ltv"
    outer = pyplot.figure()
    assert b.plot(outer.subfigures(1, 2)[0].subplots()) is outer
    with pytest.raises(ww.WoeError, match="one matplotlib Axes, not a Figure"):
        b.plot(figure)


def test_text_stays_text():
    x, y = rows(*((level, 9 - n, 1 + n) for n, level in enumerate(AWKWARD)))
    b = ww.fit(x.rename(r"$\nope{$ <i>"), y.rename(r"$\no$"), groups=[[v] for v in AWKWARD])
    wanted = {r"$\nope{$ <i>", "$5^$", "<b>&", "a\ufffdb"}
    assert wanted <= {text.text for text in ElementTree.fromstring(b.to_svg()).iter(f"{SVG}text")}
    figure = b.plot()
    figure.canvas.draw()  # as formulas, these would not parse
    assert wanted <= {text.get_text() for text in figure.findobj(Text)}


def overprinted(figure):
    figure.canvas.draw()
    texts = []
    for ax in figure.axes:
        texts += [*ax.get_xticklabels(), *ax.texts, ax.xaxis.label, ax._left_title]
    boxes = [(text.get_text(), text.get_window_extent().padded(-0.5)) for text in texts]
    outside = [text for text, box in boxes if figure.bbox.count_contains(box.corners()) < 4]
    pairs = itertools.combinations(boxes, 2)
    return outside + [(a, b) for (a, first), (b, second) in pairs if first.overlaps(second)]


@pytest.mark.parametrize("name", crowded())
def test_matplotlib_overprints_nothing(name):
    assert overprinted(crowded()[name].plot()) == []


@pytest.mark.parametrize("layout", [None, "constrained"])
def test_nor_does_it_in_a_grid(layout):
    figure, axes = pyplot.subplots(2, 2, figsize=(11, 7), layout=layout)
    for b, ax in zip(crowded().values(), axes.flat, strict=False):
        b.plot(ax)
    assert overprinted(figure) == []


def test_a_group_that_does_not_fit_says_how_many_levels_are_left_out():
    b = crowded()["long levels"]
    for group, label in zip(b.groups, b.plot().axes[0].get_xticklabels(), strict=True):
        named, _, rest = label.get_text().replace("\n", " ").rpartition(" and ")
        assert len(named.split(", ")) + int(rest.removesuffix(" more")) == len(group)


def test_only_plot_needs_matplotlib():
    program = (
        "import sys; sys.modules['matplotlib'] = None\n"
        "import woewidget as ww\n"
        "b = ww.fit([1, 1, 2, 2], [0, 1, 0, 1]); print(b.to_svg()[:4]); b.plot()"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout == "<svg\n"
    assert "WoeError: plot() needs matplotlib: run `pip install matplotlib`" in done.stderr


def test_the_copied_table_has_whole_figures(loans):
    head, *body = clipboard_rows(bins_of(ww.fit(loans["ltv"], loans["bad"], cuts=CUTS)))
    table = pd.DataFrame(body, columns=head)
    bads = loans["bad"].groupby(pd.cut(loans["ltv"], [-np.inf, *CUTS, np.inf]), observed=True)
    assert table["ltv"].tolist() == ["(-inf, 70]", "(70, 90]", "(90, 110]", "(110, inf)"]
    assert table["Bad"].tolist() == bads.sum().tolist()
    assert table["Good"].tolist() == (bads.size() - bads.sum()).tolist()
    assert table["Share"].tolist() == pytest.approx(bads.size() / len(loans), rel=1e-14)
    assert table["Bad rate"].tolist() == pytest.approx(bads.mean(), rel=1e-14)


def test_copied_text_is_no_formula_number_or_date():
    risky = ["=1+1", "+A1", "-2", "@SUM(A1)", "007", "1-2", "Mar-19", "TRUE", "(5)", "＝1", "'a"]
    levels = [*risky, "a\t=1\n=2", "A1", "rent"]
    x, y = rows(*((level, 5, 5) for level in levels))
    copied = clipboard_rows(bins_of(ww.fit(x.rename("=cmd"), y, groups=[[v] for v in levels])))
    marked = [f"'{text}" for text in ("=cmd", *risky)]
    assert [row[0] for row in copied] == [*marked, "a =1 =2", "A1", "rent"]
