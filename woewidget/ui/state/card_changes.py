"""The model's choices when a card is brought in, typed over, re-binned or fitted again."""

from __future__ import annotations

import hashlib
from collections.abc import Hashable
from dataclasses import replace

from ...core.bins import Bins, Layout
from ...core.card import Card, CardChange, Choices, Term
from ...core.errors import WoeError
from ...fitting.decisions import carry_over
from ...fitting.recipe import recipe_of
from ...fitting.sources.base import ScoreQuery, profile_one
from ...inputs.frames import require_column
from ...model import card_editing as editing
from ...model.card_fitting import reference_of
from ...model.card_rebinning import with_bins
from ...screening.study import Study
from ...screening.tidying import now
from .modelling import Modeller


def holding(card: Card) -> Choices:
    """The choices that keep a card as it stands."""
    table = [(str(term.name), term.spec.full_labels, term.points) for term in card.terms]
    return Choices(
        tuple(term.name for term in card.terms),
        card.scaling,
        cutoff=card.cutoff,
        shrink=card.fit is None or card.fit.shrunk,
        steps=card.fit.steps if card.fit else (),
        card=card,
        stands=True,
        opened=hashlib.sha256(repr((table, card.base)).encode()).hexdigest()[:16],
    )


def refitting(choices: Choices) -> Choices:
    """The same variables fitted afresh. What a person set on the card stays."""
    card = choices.card
    if card and (card.history or any(term.wording for term in card.terms)):
        said = CardChange(now(), "refit", "The points are fitted again, but for any set by hand.")
        card = _only_points(replace(card, history=(*card.history, said)))
    else:
        card = None
    return replace(choices, stands=False, card=card, scaling=replace(choices.scaling, known=True))


def bins_on(study: Study, term: Term) -> Bins:
    """A card's bins, counted on the editor's rows."""
    require_column(term.name, study.source.names)
    if term.name not in study.entries:
        why = study.skipped[term.name].text if term.name in study.skipped else ""
        raise WoeError(
            f"The card has {term.name!r}, which is not among the variables. "
            + (why or "Name it in columns=, and not in exclude=.")
        )
    spec, like = term.spec, study.entries[term.name].bins
    bins = term.bins or replace(
        like,
        variable=spec.variable,
        convention=replace(like.convention, closed=spec.closed),  # type: ignore[arg-type]
        layout=Layout(spec.cuts, spec.groups, merges=spec.merges),
        stated=like.stated | {"cuts"},
    )
    return carry_over(bins, *profile_one(study.source, term.name, recipe_of(bins)))


def with_typed_points(
    model: Modeller, name: Hashable, label: str, points: float | None, reason: str
) -> Card:
    if (fitted := model.fitted) is None or (card := fitted.card) is None:
        raise WoeError("The model has no card now. Turn it on, and type the points again.")
    place = editing.find_term(card, name)
    row = editing.find_row(card.terms[place], label)
    after = editing.with_points(card, place, row, points, reason)
    change = editing.change_of_points(card, after, place, row, reason)
    after = _logged(model, card, editing.recorded(card, after, None), change)
    return after if model.choices.stands else _only_points(after)


def after_edit(model: Modeller, before: Bins, after: Bins, what: str) -> tuple[Card | None, str]:
    """The choices' card on a variable's new bins, and what the user must be told of that."""
    card, name = model.choices.card, after.variable.name
    if card is None or all(term.name != name for term in card.terms):
        return card, ""
    if before.spec == after.spec:
        ignored = model.choices.stands and before.layout.manual != after.layout.manual
        return card, "That WOE reaches the points when you press Refit, under Model." * ignored
    moved, place = with_bins(card, before, after), editing.find_term(card, name)
    old, new = (
        {(own.points[override.row], override.reason) for override in own.overrides}
        for own in (card.terms[place], moved.terms[place])
    )
    lost = ", ".join(f"{points:g}" for points, _ in sorted(old - new))
    news = lost and f"The points set by hand ({lost}) went with their bin. Undo brings them back."
    if model.choices.stands:
        if before.variable.categorical != after.variable.categorical:
            news = "Its bins are of another type now, and all have the points of an unseen value."
        said = f"{what} The bins keep their points, and these rows are now the training rows."
        moved = _logged(model, card, moved, CardChange(now(), "change bins", said.strip(), name))
        moved = replace(moved, reference=reference_of(moved, model.study.source, None)[0])
    elif lost:
        change = CardChange(now(), "restore points", "Their bin is gone.", name)
        moved = replace(moved, history=(*moved.history, change))
    return moved, news


def _logged(model: Modeller, before: Card, after: Card, change: CardChange) -> Card:
    """With the change in its history, and what that does on the editor's rows."""
    counts = model.study.source.count_scores(
        ScoreQuery({"score": before.summands, "other": after.summands})
    )
    sign, both = before.scaling.sign, ("score", "other")
    then, later = (counts.scores(sign, key).gini_and_ks[0] for key in both)
    was, now_is = (sign * counts.keys[key] >= sign * model.cutoff for key in both)
    rows = counts.sums[0]
    change = change._replace(gini_before=then, gini_after=later)
    model.crossed = (
        change,
        model.cutoff,
        (float(rows @ (now_is > was)), float(rows @ (was > now_is))),
    )
    return replace(after, history=(*before.history, change))


def _only_points(card: Card) -> Card:
    """All that a refit needs of a card, so that a state file stays small."""
    terms = tuple(replace(term, bins=None) for term in card.terms)
    return replace(card, terms=terms, fit=None, reference=None, notes=())
