"""The Explain view: one bin's WOE and IV worked out with its own numbers."""

from __future__ import annotations

import math

from ....core.bins import Bins
from ....core.checks import rate_pair, trend_check
from ....core.errors import plural
from ....report import wording
from ....report.markup import Markup, amount, figure, h, join, percent
from ...state.editor import Editor
from ...state.mending import mend
from ..controls import button, choice, send, share_of

_MOST_BARS = 24


def draw_explain(editor: Editor) -> Markup:
    bins, row = editor.bins, editor.selected_bin
    names = {n: f"{n + 1}: {label}"[:60] for n, label in enumerate(bins.table.labels)}
    steps = (h("li", h("b", name), h("span", text)) for name, text in working(bins, row))
    return join(
        [
            h(
                "div.ww-working",
                choice("Bin", names, row, send("bin")),
                h("ol", steps, data_testid="working"),
                h("p", meaning(bins, row), data_testid="meaning"),
            ),
            _shares(bins, row),
            _trend(bins),
        ]
    )


def working(bins: Bins, row: int) -> list[tuple[str, str]]:
    """The steps from counts to IV, each with its name."""
    table, convention = bins.table, bins.convention
    good, bad = float(table.counts.good[row]), float(table.counts.bad[row])
    totals, digits = (table.all_good, table.all_bad), wording.woe_digits(bins)
    shares = good / totals[0], bad / totals[1]
    counted = f"{amount(good)} good and {amount(bad)} bad"
    rows = plural(int(table.counts.rows[row]), "row")
    if bins.variable.target.weighted:
        counted = f"{rows} weigh {counted}"
    if not bins.variable.target.bad:
        counted += ", counting each row's y as bad and 1 − y as good"
    steps = [
        ("Counts", counted),
        ("Good share", f"{amount(good)} ÷ {amount(totals[0])} = {_share(shares[0])}"),
        ("Bad share", f"{amount(bad)} ÷ {amount(totals[1])} = {_share(shares[1])}"),
    ]
    if not good + bad:
        return [*steps, ("WOE", "0, as an empty bin is no evidence either way"), ("IV", "0")]
    used = shares
    if table.single_class[row]:
        if not convention.smoothing:
            why = "undefined, as a share of 0 has no logarithm and smoothing is off"
            return [*steps, ("WOE", why), ("IV", "this bin is left out")]
        used = (good + table.padding[0]) / totals[0], (bad + table.padding[1]) / totals[1]
        more_good, more_bad = map(amount, table.padding)
        added = f"0 has no logarithm, so {more_good} good and {more_bad} bad are added"
        steps.append(("Smoothing", f"{added}: shares {_share(used[0])} and {_share(used[1])}"))
    top, bottom = used if convention.factor > 0 else used[::-1]
    first, second = shares if convention.factor > 0 else shares[::-1]
    raw, woe = math.log(top / bottom) * convention.woe_scale, float(table.counted_woe[row])
    scale = "" if convention.woe_scale == 1 else f"{convention.woe_scale:g} × "
    worked = f"{scale}ln({_share(top)} ÷ {_share(bottom)}) = {figure(raw, digits)}"
    if table.single_class[row] and not woe and raw:
        rule = "no bads must not look risky" if good else "no goods must not look safe"
        worked += f", stopped at 0: a bin with {rule}"
    steps.append(("WOE", worked))
    if row in table.manual:
        manual = figure(table.woe[row], digits)
        steps.append(("By hand", f"rows are scored {manual} instead; IV keeps the counted WOE"))
    plain = figure(woe / convention.woe_scale)
    term = f"({_share(first)} − {_share(second)}) × {plain} = {figure(table.iv_terms[row])}"
    return [*steps, ("IV", f"{term}, of {figure(table.iv)} in all")]


def meaning(bins: Bins, row: int) -> str:
    table = bins.table
    good, bad = table.counts.good[row] / table.all_good, table.counts.bad[row] / table.all_bad
    overall = percent(table.all_bad / (table.all_good + table.all_bad))
    rates = f"its bad rate is {percent(table.bad_rate[row])} against {overall} overall"
    if not good + bad:
        return "This bin is empty, so it tells nothing about risk."
    if not (good and bad):
        absent = "bads" if good else "goods"
        return f"This bin has no {absent}, so its odds cannot be measured. Merge it with another."
    if abs(math.log(good / bad)) < 0.05:
        return (
            f"Goods and bads are about as likely to fall in this bin, so it says little: {rates}."
        )
    likelier, other, verdict = (
        ("good", "bad", "safer") if good > bad else ("bad", "good", "riskier")
    )
    sign = "positive" if table.counted_woe[row] > 0 else "negative"
    return (
        f"A {likelier} is {max(good / bad, bad / good):.2f} times as likely as a {other} to fall "
        f"in this bin. So it is {verdict} than average ({rates}), and its counted WOE is {sign}."
    )


def why_broken(bins: Bins) -> tuple[str, bool]:
    """The reversal in plain words with the merge that mends it, and whether there is one."""
    trend, table = bins.trend, bins.table
    first, second = trend.breaks[0]
    before, after = rate_pair(table.bad_rate[first], table.bad_rate[second])
    should = {
        "increasing": "rise",
        "decreasing": "fall",
        "peak": "rise, then fall",
        "valley": "fall, then rise",
    }
    did = "rises" if table.bad_rate[second] > table.bad_rate[first] else "falls"
    text = (
        f"Risk should {should[trend.wanted]} from left to right, but it {did} from {before} in bin "
        f"{first + 1} to {after} in bin {second + 1}."
    )
    if len(trend.breaks) > 1:
        text += f" That is one of {len(trend.breaks)} reversals."
    if bins.ordinary > 40:
        return f"{text} With this many bins, Auto-bin is the quickest mend.", False
    cure = mend(bins)
    if not cure.works:
        return f"{text} A locked cut stands in the way of the merge that would mend it.", False
    runs: list[list[int]] = []
    for cut in cure.cuts:
        if runs and runs[-1][1] == cut + 1:
            runs[-1][1] += 1
        else:
            runs.append([cut + 1, cut + 2])
    merges = ", and ".join(f"bins {a} {'and' if b == a + 1 else 'to'} {b}" for a, b in runs)
    return f"{text} Merging {merges} would mend it, leaving IV {cure.iv:.4f}.", True


def _trend(bins: Bins) -> Markup:
    if not wording.offenders(bins):
        return h("div.ww-why", trend_check(bins)[1])
    text, mendable = why_broken(bins)
    return h(
        "div.ww-why.ww-why-broken",
        h("span", f"▲ {text}", data_testid="why"),
        mendable and button("Merge", send("mend")),
    )


def _shares(bins: Bins, chosen: int) -> Markup:
    """Each bin's share of the goods beside its share of the bads."""
    table = bins.table
    shares = table.counts.good / table.all_good, table.counts.bad / table.all_bad
    tallest = max(part.max() for part in shares)
    start = max(0, min(chosen - _MOST_BARS // 2, len(table.labels) - _MOST_BARS))
    pairs = (
        h(
            "div.ww-pair" + ".ww-selected" * (row == chosen),
            h(
                "div",
                (
                    h(f"i.ww-key-{name}", style=f"height:{share_of(part[row] / tallest)}")
                    for name, part in zip(("good", "bad"), shares, strict=True)
                ),
            ),
            h("span", row + 1),
            title=f"{percent(shares[0][row])} of goods, {percent(shares[1][row])} of bads",
            data_send=send("bin", bin=row),
        )
        for row in range(start, min(start + _MOST_BARS, len(table.labels)))
    )
    keys = (
        h("span", h(f"i.ww-key-{name}"), f"{side}: {percent(part[chosen])} of {name}s")
        for side, name, part in zip(("Left", "Right"), ("good", "bad"), shares, strict=True)
    )
    return h(
        "div.ww-shares",
        h("div.ww-share-keys", keys),
        h("div.ww-pairs", pairs, role="img", aria_label="Share of goods and of bads in each bin"),
    )


def _share(value: float) -> str:
    return f"{value:.4f}" if value >= 0.01 or not value else f"{value:.3g}"
