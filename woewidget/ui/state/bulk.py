"""Changes to many variables at once, each of which is one step to undo."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

from ...core.bins import Bins
from ...core.card import Choices
from ...core.errors import WoeError, listing, plural, unknown
from ...core.findings import Change
from ...fitting.recipe import could_hold, recipe_of
from ...methods.auto import auto_bin
from ...methods.rounding import with_round_cuts
from ...screening.tidying import ACTIONS, now, tidied
from ...storage.document import Entry
from ...storage.record import united
from .editor import is_same
from .session import Session

Names = Sequence[Hashable]


@contextmanager
def _one_step(session: Session, what: str) -> Iterator[None]:
    """`what` has a place for the variables that were changed. The news says what was done."""
    with session.step(what) as step:
        try:
            yield
        finally:
            names = step.names
            step.what = what.format(names[0] if len(names) == 1 else plural(len(names), "variable"))
            done = names or step.model
            said = f"Done: {step.what}" if done else "Nothing needed to change."
            session.news = f"{said}. {session.news}" if done and session.news else said


def _opened(session: Session, names: Names) -> Iterator[Bins]:
    """Each variable's bins in turn. What is committed meanwhile is recorded."""
    for name in names:
        if name in session.study.entries:
            with session.editing(name) as before:
                yield before


def keep(session: Session, names: Names, wanted: bool) -> None:
    with _one_step(session, "keep {}" if wanted else "drop {}"):
        for name in names:
            session.keep(name, wanted)


def review(session: Session, names: Names) -> None:
    with _one_step(session, "mark {} reviewed"):
        for name in names:
            session.review(name, True)


def rebin(session: Session, names: Names) -> None:
    with _one_step(session, "re-bin {}"):
        for bins in _opened(session, names):
            session.editor.commit(auto_bin(bins, bins.rules))


def round_each(session: Session, names: Names) -> None:
    with _one_step(session, "round the cuts of {}"):
        for name in (name for name in names if name in session.study.entries):
            changes: list[Change] = []
            with session.editing(name, changes) as before:
                if (after := with_round_cuts(before)).layout != before.layout:
                    session.editor.commit(after)
                    cuts = f"Cuts {', '.join(map(after.variable.text, after.layout.cuts))}."
                    ivs = before.table.iv, after.table.iv
                    changes.append(Change(now(), "round cuts", cuts, *ivs))


def declare(session: Session, names: Names, codes: Sequence[str]) -> None:
    """Add codes to each variable that could hold them."""
    if not codes:
        raise WoeError("Add the codes to declare first, such as 999.")
    held: set[str] = set()
    with _one_step(session, "declare codes for {}"):
        for bins in _opened(session, names):
            variable = bins.variable
            own = [code for code in codes if could_hold(variable, code)]
            if variable.categorical:
                own = [code for code in own if bins.matching.find(code) in bins.matching.levels]
            held.update(own)
            if own:
                session.reread(variable.categorical, [*recipe_of(bins).special, *own])
    if rest := [code for code in codes if code not in held]:
        raise WoeError(f"None of those variables can hold {listing(rest)}. Check the spelling.")


def suggested(session: Session, name: Hashable, only: Collection[str] = ACTIONS) -> Entry:
    """A variable as its suggestions would leave it, with only those in its history."""
    entry = session.study.entries[name]
    if entry.keep:
        entry = session.study.full_entry(name)
    return tidied(replace(entry, history=()), session.study.codes, only)


def suggested_alone(session: Session, name: Hashable) -> list[Change]:
    """Each kind of suggestion with what it does by itself, which is what its button does."""
    found = []
    for action in dict.fromkeys(change.action for change in suggested(session, name).history):
        if steps := suggested(session, name, [action]).history:
            reason = " ".join(step.reason for step in steps)
            found.append(steps[0]._replace(reason=reason, iv_after=steps[-1].iv_after))
    return found


def tidy(session: Session, names: Names, only: Collection[str] = ACTIONS) -> None:
    with _one_step(session, "tidy {}"):
        for name in (name for name in names if name in session.study.entries):
            found = suggested(session, name, only)
            changes = [change for change in found.history if change.action != "drop"]
            if changes:
                with session.editing(name, changes):
                    session.editor.commit(found.bins)
            if len(changes) < len(found.history):
                session.keep(name, False, found.history[-1].reason)


def take_entries(
    session: Session, entries: Mapping[Hashable, Entry], what: str, model: Choices | None = None
) -> None:
    """Take the bins, marks and history of other entries. Other variables stay as they are."""
    for name in entries:
        if name not in session.study.entries:
            raise unknown("variable", name, session.study.entries)
    with _one_step(session, what):
        for name, theirs in entries.items():
            ours = session.study.entries[name]
            if not is_same(theirs.bins, ours.bins):
                session.assign(theirs.bins)
            session.keep_as(theirs)
            session.review(name, theirs.reviewed)
            # Their own account of how they came about is better than one of this assignment.
            first = session.autosave.afresh.get(name)
            history = united(ours.history, theirs.history, automatic=first.history if first else ())
            if len(history) > len(ours.history) or _comments(history) != _comments(ours.history):
                session.amend(replace(session.study.entries[name], history=history))
        if model is not None:
            session.choose(what, **vars(model))


def _comments(history: Sequence[Change]) -> list[str]:
    return [change.comment for change in history]
