"""The actions that change the editor's model."""

from __future__ import annotations

import math
import re
from collections.abc import Hashable
from dataclasses import replace

from ...core.card import Scaling, checked_bad_rate, plain_points
from ...core.errors import WoeError
from ...screening.tidying import is_dropped_as_noise
from ..state.card_changes import refitting, with_typed_points
from ..state.session import Session
from .stale_edits import Message
from .variable import Action, typed_number

_MOVE_CUTOFF = "move the cut-off"


def _turn_on(session: Session, message: Message) -> None:
    """The first time, this selects the model's variables."""
    if (choices := session.model.choices).stands:
        session.choose("turn the model on", on=True)
    elif not choices.on:
        _take(session, "turn the model on", choices.variables)


def _select(session: Session, message: Message) -> None:
    before = session.model.choices.variables
    _take(session, "select the model's variables", ())
    if session.model.choices.variables == before:
        session.news = "Selection gives the same variables."


def _take(session: Session, what: str, variables: tuple[Hashable, ...]) -> None:
    """With none given, they are selected. One that `tidy` dropped as noise is then kept."""
    steps = session.model.choices.steps if variables else session.model.selection()
    variables = variables or tuple(step.variable for step in steps if step.entered)
    with session.journal.step(what):
        for name in variables:
            if (entry := session.study.entries.get(name)) and is_dropped_as_noise(entry):
                session.keep(name, True, "The model takes it.")
        session.choose(what, on=True, variables=variables, steps=steps)


def _refit(session: Session, message: Message) -> None:
    if session.model.choices.stands:
        session.choose("refit the card", **vars(refitting(session.model.choices)))


def _set_points(session: Session, message: Message) -> None:
    """A bin goes by its label, so that points never land on one that has changed meanwhile."""
    name, text = session.names[message["key"]], message["value"].strip()
    points, reason = _number(text, "41") if text else None, message.get("reason", "").strip()
    card = with_typed_points(session.model, name, message["bin"], points, reason)
    session.choose(f"{card.history[-1].action} in {name}", card=card)


def _number(text: str, example: str) -> float:
    if (number := typed_number(text)) is None:
        raise WoeError(f"{text!r} is not a number. Type one, such as {example}.")
    return number


def _of_a_fit(action: Action) -> Action:
    def guarded(session: Session, message: Message) -> None:
        if session.model.choices.stands:
            raise WoeError("The card stands as it was opened. To change its model, press Refit.")
        action(session, message)

    return guarded


def _shrink(session: Session, message: Message) -> None:
    shrink = bool(message["value"])
    session.choose("shrink the model" if shrink else "stop shrinking the model", shrink=shrink)


def _add(session: Session, message: Message) -> None:
    name, variables = session.names[message["key"]], session.model.choices.variables
    with session.journal.step(what := f"add {name} to the model"):
        session.keep(name, True)
        session.choose(what, variables=tuple(dict.fromkeys([*variables, name])))


def _remove(session: Session, message: Message) -> None:
    """It goes by name, since a state file can choose a variable that this table lacks."""
    variables = session.model.choices.variables
    rest = tuple(name for name in variables if repr(name) != message["name"])
    for name in set(variables) - set(rest):
        session.choose(f"remove {name} from the model", variables=rest)


def _scale(session: Session, message: Message) -> None:
    name, text, choices = message["name"], message["value"].strip(), session.model.choices
    if name == "rate":
        number = _number(text.removesuffix("%"), "5") if text else None
        if number is not None and not 0 < number < 100:
            raise WoeError(
                "The population's bad rate must lie between 0 and 100%, or be left empty."
            )
        rate = checked_bad_rate(None if number is None else round(number / 100, 12))
        session.choose("change the bad rate", population_bad_rate=rate)
        return
    goods, *bads = re.split(r":| to ", text, maxsplit=1) if name == "odds" else [text]
    number = _number(goods.strip(), "20") / (
        _number(bads[0].strip(), "1") or math.nan if bads else 1
    )
    scaling = replace(choices.scaling, **{name: number})  # type: ignore[arg-type]
    cutoff = choices.cutoff
    moved = None if cutoff is None else _rescaled(cutoff, choices.scaling, scaling)
    session.choose("change the scaling", scaling=scaling, cutoff=moved)


def _rescaled(score: float, old: Scaling, new: Scaling) -> float:
    """The score that stands for the same odds."""
    if old != new:
        score = new.rounded(new.offset + (score - old.offset) / old.factor * new.factor)
    return plain_points([score])[0]


def _cut_off(session: Session, message: Message) -> None:
    """A score, or an approval rate such as "80%". Moves that follow one another are one step."""
    done, value, scaling = session.journal.done, message["value"], session.model.choices.scaling
    cutoff: float | None
    if not isinstance(value, str):  # dragged, on the scale that its page had
        cutoff = _rescaled(value, replace(scaling, **message.get("scale", {})), scaling)
    elif (text := value.strip()).endswith("%"):
        if not 0 < (share := _number(text[:-1], "80%")) <= 100:
            raise WoeError("An approval rate must be above 0 and at most 100%.")
        cutoff = session.model.approving(share / 100)
    else:
        cutoff = plain_points([_number(text, "600 or 80%")])[0] if text else None
    session.choose(_MOVE_CUTOFF, cutoff=cutoff)
    if [step.what for step in done[-2:]] == [_MOVE_CUTOFF] * 2:
        last = done.pop()
        assert done[-1].model and last.model
        done[-1].model = done[-1].model[0], last.model[1]


ACTIONS: dict[str, Action] = {
    "model_on": _turn_on,
    "model_off": lambda s, m: s.choose("turn the model off", on=False),
    "model_select": _of_a_fit(_select),
    "model_add": _of_a_fit(_add),
    "model_remove": _of_a_fit(_remove),
    "shrink": _of_a_fit(_shrink),
    "scaling": _of_a_fit(_scale),
    "refit": _refit,
    "points": _set_points,
    "cutoff": _cut_off,
}
