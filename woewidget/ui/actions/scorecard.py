"""The actions that change the editor's model."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace

from ...core.card import checked_bad_rate
from ...core.errors import WoeError
from ...screening.tidying import is_dropped_as_noise
from ..state.session import Session
from .stale_edits import Message
from .variable import Action, typed_number

_MOVE_CUTOFF = "move the cut-off"


def _turn_on(session: Session, message: Message) -> None:
    """The first time, this selects the model's variables."""
    if not (choices := session.model.choices).on:
        _take(session, "turn the model on", choices.variables or session.model.selection())


def _select(session: Session, message: Message) -> None:
    before = session.model.choices.variables
    _take(session, "select the model's variables", session.model.selection())
    if session.model.choices.variables == before:
        session.news = "Selection gives the same variables."


def _take(session: Session, what: str, variables: tuple[Hashable, ...]) -> None:
    """A shrunk model may take what `tidy` dropped as noise, which is then kept."""
    with session.journal.step(what):
        for name in variables:
            if (entry := session.study.entries.get(name)) and is_dropped_as_noise(entry):
                session.keep(name, True, "The model takes it.")
        session.choose(what, on=True, variables=variables)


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
    number = typed_number(text.removesuffix("%"))
    if (text or name != "rate") and number is None:
        raise WoeError(f"{text!r} is not a number. Type one, such as 20.")
    if name != "rate":
        scaling = replace(choices.scaling, **{name: number or 0.0})  # type: ignore[arg-type]
        session.choose("change the scaling", scaling=scaling, cutoff=None)
    elif number is None or 0 < number < 100:
        rate = checked_bad_rate(None if number is None else round(number / 100, 12))
        session.choose("change the bad rate", population_bad_rate=rate, cutoff=None)
    else:
        raise WoeError("The population's bad rate must lie between 0 and 100%, or be left empty.")


def _cut_off(session: Session, message: Message) -> None:
    """Moves that follow one another are one step."""
    done = session.journal.done
    session.choose(_MOVE_CUTOFF, cutoff=round(message["value"]))
    if [step.what for step in done[-2:]] == [_MOVE_CUTOFF] * 2:
        last = done.pop()
        assert done[-1].model and last.model
        done[-1].model = done[-1].model[0], last.model[1]


ACTIONS: dict[str, Action] = {
    "model_on": _turn_on,
    "model_off": lambda s, m: s.choose("turn the model off", on=False),
    "model_select": _select,
    "model_add": _add,
    "model_remove": _remove,
    "shrink": _shrink,
    "scaling": _scale,
    "cutoff": _cut_off,
}
