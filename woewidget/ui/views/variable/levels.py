"""The Levels view: each group's levels, to move to any group or to put in order."""

from __future__ import annotations

import math

from ....core.bins import Bins
from ....core.profile import LevelProfile
from ....core.statistics import bad_rate
from ....core.variable import Level
from ....report.markup import Markup, amount, h, join, percent
from ...state.editor import Editor
from ...state.level_order import is_in_hand_order
from ..controls import button, choice, pressed, send

#: A group shows this many of its largest levels; the form below moves any level by name.
_MOST_CHIPS = 40


def draw_levels(editor: Editor) -> Markup:
    bins = editor.bins
    profile, text = bins.profile, bins.variable.text
    assert isinstance(profile, LevelProfile)
    rates = [*bad_rate(profile.counts.good, profile.counts.bad).tolist(), math.nan]
    rows = [*profile.counts.rows.tolist(), 0.0]

    by_hand = is_in_hand_order(bins)
    keys = "to a place, or press an arrow" if by_hand else "to a group, or press up or down"

    def cell(level: Level) -> int:
        return profile.position.get(level, -1)

    def chip(level: Level) -> Markup:
        return h(
            "button.ww-chip",
            h("span", text(level)),
            h("span.ww-quiet", percent(rates[cell(level)])),
            type="button",
            data_level=text(level),
            title=f"{amount(rows[cell(level)])} rows. Drag {keys}.",
            data_placed=by_hand,
        )

    lines = []
    for number, group in enumerate(bins.layout.groups):
        largest = sorted(group, key=lambda level: -rows[cell(level)])[:_MOST_CHIPS]
        shown = sorted(
            largest, key=lambda level: cell(level) if profile.ordered else rates[cell(level)]
        )
        rest = len(group) - len(shown)
        lines.append(
            h(
                "div.ww-group",
                h("span.ww-group-name", h("b", number + 1), percent(bins.table.bad_rate[number])),
                h("div", map(chip, shown), rest > 0 and h("span.ww-quiet", f"and {rest:,} more")),
                data_group=number,
            )
        )
    count = len(lines)
    lines.append(
        h("div.ww-group.ww-new-group", "Drop a level here for a new group", data_group=count)
    )
    targets = {number: f"group {number + 1}" for number in range(count)} | {count: "a new group"}
    form = h(
        "form.ww-bin-tools",
        h(
            "label.ww-field",
            h("span", "Move level"),
            h("input", type="text", name="level", required=True, autocomplete="off"),
        ),
        choice("to", targets, None, None, name="group"),
        h("button.ww-button", "Move", type="submit"),
        data_submit=send("move_level"),
    )
    return join([_order_tools(bins), lines, form])


def _order_tools(bins: Bins) -> Markup:
    order, by_hand = bins.variable.order, is_in_hand_order(bins)
    ways = {
        "The column's" if bins.ordered and not order else "None": (
            not order,
            send("order", value=""),
        ),
        "Natural": (order == "natural", send("order", value="natural")),
        "By hand": (by_hand, send("order_by_hand")),
    }
    # Choosing the present way again must not group the levels afresh.
    buttons = (
        button(text, send("cancel") if chosen else message, aria_pressed=pressed(chosen))
        for text, (chosen, message) in ways.items()
    )
    hint = (
        "Drag levels into order, or press ← and →"
        if by_hand
        else "Bad rate of each group and level"
    )
    return h(
        "div.ww-order-tools",
        h("span.ww-quiet", "Order", aria_hidden="true"),
        h("div.ww-joined", buttons, role="group", aria_label="Order"),
        by_hand
        and button(
            "Regroup",
            send("adopt", method=bins.rules.method),
            title="Group the levels afresh, keeping to this order",
        ),
        h("span.ww-quiet.ww-order-hint", hint),
    )
