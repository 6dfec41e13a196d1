"""The one way in which other work joins an editor's: from its state file, or from a draft.

Records merge by union. Bins go to the side that changed them, and are counted under today's
options, as in resuming. Only if both sides changed them is the user asked.
"""

from __future__ import annotations

import os
from collections.abc import Hashable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from ...core.card import Choices
from ...core.errors import COLUMN_FAULTS, WoeError, as_woe_error, listing, plural
from ...core.findings import Change
from ...fitting.resuming import resumed_bins, resumed_recipe
from ...fitting.sources.base import profile_one
from ...screening.tidying import now
from ...storage import files
from ...storage.record import same_bins
from ...storage.state import StateFile, Work
from .autosave import MODEL, Base, reviewed_only_if_same
from .drafts import Draft, remember
from .history import change_in_words
from .session import Session


def save(session: Session) -> str:
    """Merge with the file, and write what is unsaved. Returns what others have replaced, in words.

    After a failure the work stays unsaved, for the next try, and is kept in memory meanwhile.
    """
    autosave, file = session.autosave, session.autosave.file
    replaced: list[Hashable] = []
    if file is not None and autosave.touched:
        try:
            with ExitStack() as stack:
                writes = bool(autosave.unsaved)
                draft = stack.enter_context(files.exclusively(file.path)) if writes else None
                file.refresh()
                replaced = _follow(session, file)
                if draft is not None:
                    _write(session, file, draft)
            autosave.error = None
        except WoeError as error:
            autosave.error = error if autosave.unsaved else None
    autosave.keep_in_memory(session.model.choices)
    if not (replaced and file):
        return ""
    return (
        f"Another widget has saved other bins for {listing(replaced)} in {file.path.name}, and "
        "they have replaced yours here too. Undo brings yours back."
    )


def _follow(session: Session, file: StateFile) -> list[Hashable]:
    """Take in others' changes to what was worked on here. Returns the variables that lost bins."""
    autosave, replaced = session.autosave, []
    for name in [name for name in autosave.touched if name is not MODEL]:
        base, theirs = autosave.bases.get(name, Base()), file.work.get(name)
        if theirs is None and base.theirs is not None:  # the file was replaced by one that lacks it
            autosave.bases[name], autosave.unsaved[name] = Base(), None
            autosave.conflicts.pop(name, None)
        if theirs is None or (theirs is base.theirs and autosave.conflicts.get(name) is not file):
            continue
        before, waiting = autosave.work(name), name in autosave.unsaved
        with session.step(f"take the other widget's {name}"):
            agreed = _merge(session, name, theirs, base, undoable=False)
        if not waiting:
            autosave.unsaved.pop(name, None)  # it is only as the file has it
        ours = autosave.work(name)
        if not agreed:
            autosave.conflicts[name], autosave.unsaved[name] = file, None
            autosave.bases[name] = Base(
                _with_bins(ours, base.ours), _with_bins(theirs, base.theirs)
            )
            continue
        if autosave.conflicts.get(name) is file:
            del autosave.conflicts[name]
        kept = same_bins(before.entry.bins, ours.entry.bins)
        autosave.bases[name] = Base(
            _with_bins(ours, base.ours) if kept and waiting else ours, theirs
        )
        if not kept and before.edited:
            replaced.append(name)
        elif not kept:
            session.news = f"{name} now has the bins that another widget saved."
    if MODEL in autosave.touched and file.choices is not autosave.base_choices:
        if MODEL in autosave.unsaved and _is_a_loss(file.choices, session.model.choices):
            autosave.conflicts[MODEL] = file
        elif MODEL not in autosave.unsaved and _is_a_loss(session.model.choices, file.choices):
            autosave.conflicts[MODEL], autosave.unsaved[MODEL] = file, None
    return replaced


def _is_a_loss(old: Choices | None, new: Choices | None) -> bool:
    """Whether one model would replace another in which a person has typed points or a cut-off."""
    return old is not None and old != new and (old.card is not None or old.cutoff is not None)


def _write(session: Session, file: StateFile, draft: Path) -> None:
    """Of a variable that is in dispute, the record is saved, beside the other side's bins."""
    autosave, study = session.autosave, session.study
    disputed = {name for name, side in autosave.conflicts.items() if side is file}
    ours = {name: autosave.work(name) for name in autosave.unsaved if name is not MODEL}
    work = {n: _with_bins(own, file.work[n]) if n in disputed else own for n, own in ours.items()}
    others = [] if autosave.file_is_whole else [n for n in study.entries if n not in file.work]
    choices = session.model.choices if MODEL in autosave.unsaved.keys() - disputed else None
    file.write(work, {name: study.entry(name) for name in others}, choices, draft)
    for name, own in ours.items():
        undecided = (_with_bins(own, was) for was in autosave.bases.get(name, Base()))
        autosave.bases[name] = Base(*undecided) if name in disputed else Base(own, own)
    autosave.base_choices = choices or autosave.base_choices
    autosave.file_is_whole = True
    autosave.unsaved = {name: None for name in autosave.unsaved if name in disputed}


def _with_bins(record: Work, other: Work | None) -> Work:
    """One version's record with another's bins. With no other, the bins count as automatic."""
    if other is None:
        return record._replace(edited=False)
    own, entry = record.entry, other.entry
    stated = entry.bins.stated - {"keep"} | own.bins.stated & {"keep"}
    entry = replace(entry, bins=replace(entry.bins, stated=stated), keep=own.keep)
    return Work(replace(entry, history=own.history, reviewed=own.reviewed), other.edited)


def _merge(session: Session, name: Hashable, theirs: Work, base: Base, undoable: bool) -> bool:
    """Join their work on a variable to ours. False if the two sides disagree on its bins."""
    autosave, entries = session.autosave, session.study.entries
    ours, history = autosave.work(name), entries[name].history
    we_edited, they_edited = (
        not same_bins(now.chosen, was and was.chosen)
        for now, was in zip((ours, theirs), base, strict=True)
    )
    if they_edited and not we_edited:
        try:
            _take_bins(session, name, theirs)
        except WoeError:  # they do not fit this table, and the user must say what is to be done
            we_edited = True
        else:
            # Their history tells how these bins came about. What `tidy` did here no longer applies.
            first = autosave.afresh.get(name)
            history = () if first and theirs.edited and history == first.history else history
    entry = autosave.with_record(replace(entries[name], history=history), theirs.entry, base)
    if entry.reviewed and not (ours.entry.reviewed or we_edited):
        entry = reviewed_only_if_same(entry, theirs.entry.bins)
    (session.mark if undoable else session.amend)(entry)
    return not (we_edited and they_edited) or same_bins(ours.entry.bins, theirs.entry.bins)


def _take_bins(session: Session, name: Hashable, theirs: Work, called: str = "") -> None:
    study, saved = session.study, theirs.entry.bins
    if not theirs.edited and name in session.autosave.afresh:
        bins = session.autosave.afresh[name].bins
    else:
        asked = study.recipes[name]
        try:
            counted = profile_one(study.source, name, resumed_recipe(saved, asked))
            bins = resumed_bins(saved, *counted, asked)
        except COLUMN_FAULTS as error:
            raise WoeError(
                f"The other bins for {name!r} do not fit this table. {as_woe_error(error)}"
            ) from error
    with session.editing(name, called=called):
        session.editor.take(bins)


def restore(session: Session) -> None:
    """Resume from what earlier editors on this table left unsaved, the latest first."""
    autosave, entries, names = session.autosave, session.study.entries, set()
    chosen_here = MODEL in autosave.touched
    with session.step("restore earlier work"):
        for draft in autosave.earlier:
            if draft.moved_to and autosave.file is None:
                names |= _go_on_with(session, StateFile(draft.moved_to))
            for name in [n for n in draft.work if n in entries and n not in autosave.conflicts]:
                began = draft.began[name]
                if _merge(session, name, draft.work[name], Base(began, began), undoable=True):
                    del draft.work[name]
                else:
                    autosave.conflicts[name] = draft
                names.add(name)
            if draft.choices and MODEL not in autosave.conflicts:
                _restore_model(session, draft, draft.choices, chosen_here)
            remember(draft)
    session.news = session.news or f"Restored the work on {plural(len(names), 'variable')}."


def _restore_model(session: Session, draft: Draft, theirs: Choices, chosen_here: bool) -> None:
    """A later draft's model replaces an earlier one's, unless something was typed in that."""
    autosave, ours = session.autosave, session.model.choices
    if MODEL not in autosave.touched:
        session.choose("restore the model", **vars(theirs))
    elif theirs != ours and (chosen_here or _is_a_loss(theirs, ours)):
        autosave.conflicts[MODEL] = draft
        return
    draft.choices = None


def _go_on_with(session: Session, file: StateFile) -> set[Hashable]:
    """Take up the file that an earlier editor was told to save to, and save there from now on."""
    autosave = session.autosave
    file.refresh()
    names = file.work.keys() & session.study.entries.keys()
    if file.choices and MODEL not in autosave.touched:
        session.choose("restore the model", **vars(file.choices))
        autosave.base_choices = file.choices
    autosave.file, autosave.unsaved = file, dict(autosave.touched)
    autosave.touched |= dict.fromkeys(names)
    _follow(session, file)
    session.news = f"Resumed from {file.path.name}. Pass state={str(file.path)!r} to do so always."
    return names


def start(session: Session, path: str) -> None:
    """Save to a new file, from now on."""
    autosave = session.autosave
    if not path:
        raise WoeError("Type a name for the file, such as bins.json.")
    if os.path.lexists(files.as_path(path)):
        raise WoeError(
            f"{path} exists already. Choose another name, or resume from it with state=."
        )
    autosave.touched = autosave.touched or {session.name: None}
    autosave.file, autosave.unsaved = StateFile(path), dict(autosave.touched)
    save(session)
    if (error := autosave.error) is not None:
        autosave.file = autosave.error = None
        raise error
    autosave.draft.moved_to = autosave.file.path
    remember(autosave.draft)


def settle(session: Session, name: Hashable, mine: bool) -> None:
    """Answer the question on show. Undo brings back bins that were given up."""
    autosave = session.autosave
    side = autosave.conflicts[name]
    if name is MODEL:
        del autosave.conflicts[name]
        if not mine and side.choices:
            session.choose("take the other model", **vars(side.choices))
        if isinstance(side, Draft):
            side.choices = None
        else:
            autosave.base_choices = side.choices
        return
    if (theirs := side.work.get(name)) is None:  # another editor has restored it meanwhile
        del autosave.conflicts[name]
        return
    ours = autosave.work(name)
    if not mine:
        with session.step(f"take the other bins for {name}"):
            _take_bins(session, name, theirs, "take the other bins")
    del autosave.conflicts[name]
    if isinstance(side, Draft):
        del side.work[name]
    else:
        autosave.bases[name] = Base(autosave.bases[name].ours, theirs)
    if not mine:
        return
    entry, old = session.study.entries[name], theirs.entry.bins
    reason = change_in_words(old, ours.entry.bins)[1]
    kept = Change(now(), "replace the other bins", reason, old.table.iv, entry.bins.table.iv)
    session.amend(replace(entry, history=(*entry.history, kept)))


def question(session: Session) -> tuple[Hashable, str] | None:
    """The first conflict, and it in words."""
    if not (conflicts := session.autosave.conflicts):
        return None
    (name, side), *others = conflicts.items()
    what = "a different model" if name is MODEL else f"different bins for {name!r}"
    if isinstance(side, Draft):
        text = f"An earlier editor had {what}. Which do you want?"
    else:
        text = f"Not saved. Another widget has saved {what} in {side.path.name}."
    if rest := ["the model" if other is MODEL else other for other, _ in others]:
        text += f" Once that is settled, you are asked about {listing(rest)}."
    return name, text
