"""The editing state of a whole table: which variable is open, and what has been done."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from ...chart.tasks import Task, checked_tasks
from ...core.bins import Bins
from ...core.card import Choices
from ...core.errors import COLUMN_FAULTS, WoeError, as_woe_error, unknown
from ...core.findings import Change
from ...fitting.decisions import carry_over
from ...fitting.recipe import make_bins, recipe_of
from ...fitting.sources.base import profile_one
from ...fitting.sources.memory import MemorySource
from ...inputs.frames import require_column
from ...screening.study import Study, reprofile
from ...screening.suspects import WITHDRAW
from ...screening.tidying import now, with_keep, with_vouching
from ...storage.document import Document, Entry
from ...storage.files import PathLike
from ...storage.record import with_decision
from .autosave import MODEL, Autosave
from .card_changes import after_edit, bins_on, holding
from .contribution import Contribution
from .drafts import TableSample
from .editor import Editor
from .history import change_in_words
from .journal import Journal, Marks, Step
from .modelling import Modeller
from .standing import SlicedScores

#: The variables opened last keep their profiles, so that going back to one is instant.
_WARM = 3


class Session:
    def __init__(
        self,
        study: Study,
        column: Hashable,
        state: PathLike | None,
        card: Document | None,
        table: TableSample,
    ) -> None:
        self.study = study
        self.autosave, self.journal = Autosave(study, state, table), Journal()
        #: What the chart's height shows: "woe" or "rate".
        self.measure = "woe"
        #: Why the last message could not be carried out, and why the last typed rule was refused.
        self.problem = self.refused_rule = ""
        #: What the last message did, where that is not plain to see.
        self.news = ""
        self.tasks: list[Task] = []
        #: Whether the Chance tab is on show from the start.
        self.chance = False
        self._editors: dict[Hashable, Editor] = {}
        if column is not None:
            require_column(column, study.source.names)
            if column not in study.recipes:
                raise WoeError(f"{column!r} is not among the variables. Name it in columns=.")
        self.autosave.resume()
        if not study.entries:
            raise WoeError(f"No column can be binned. {next(iter(study.skipped.values())).text}")
        saved = self.autosave.file.choices if self.autosave.file else None
        if card is not None:
            saved = self._open_card(card, saved)
        self.model = Modeller(study, saved or Choices(on=False, shrink=True))
        self._contribution: Contribution | None = None
        self.names: list[Hashable] = [*study.document().ranking, *study.skipped]
        first = self.names[0] if card is None else self.model.choices.variables[0]
        self.open(first if column is None else column)

    def teach(self, tasks: Any, chance: bool, opens: bool) -> None:
        """Set a learner's tasks. With `opens`, go to the variable of the first."""
        binned = [name for name in self.names if name in self.study.entries]
        self.tasks, self.chance = checked_tasks(tasks, binned, bool(self.study.holdout)), chance
        if opens and self.tasks and self.tasks[0].column is not None:
            self.open(self.tasks[0].column)

    def _open_card(self, given: Document, saved: Choices | None) -> Choices:
        """The card as it stands, unless the state file holds work that began with it."""
        assert given.card is not None
        choices, file = holding(given.card), self.autosave.file
        if saved and saved.opened == choices.opened:
            return saved
        if file and (saved or file.work):
            raise WoeError(
                f"{file.path.name} holds work that did not begin with this card. Give state= "
                "another path, or leave scorecard= out to resume that work."
            )
        for term in given.card.terms:
            entry = given.entries.get(term.name)
            bins = bins_on(self.study, term)
            self.study.put(Entry(bins, history=entry.history if entry else ()))
        self.autosave.opening = choices
        return choices

    def add(self, column: pd.Series, held_out: pd.Series | None) -> None:
        """Bin one more column, and open it. Adding the same one again only opens it."""
        name, source = column.name, self.study.source
        if name in source.names:
            if not (name in self.names and isinstance(source, MemorySource) and source.has(column)):
                raise WoeError(f"The table has a column {name!r} already. Rename the new one.")
        else:
            self.study.add(column, held_out)
            self.autosave.run([name])
            self.names.append(name)
        self.open(name)

    @property
    def editor(self) -> Editor:
        return self._editors[self.name]

    def open(self, name: Hashable) -> None:
        if name in self.study.skipped:
            raise WoeError(f"{name!r} could not be binned. {self.study.skipped[name].text}")
        editor = self._editors.pop(name, None)
        self._editors[name] = editor or Editor(
            self.study.entries[name].bins, partial(reprofile, self.study.source)
        )
        self.name = name
        self.editor.cancel()
        if not self.study.source.keeps_profiles:
            for cold in list(self._editors.values())[-_WARM - 1 : -_WARM]:
                cold.release()

    @property
    def entry(self) -> Entry:
        """The open variable as it was last committed, with all that was found about it."""
        return self.study.entry(self.name)

    @property
    def contribution(self) -> Contribution | None:
        """What the open variable adds to the model, if that is on."""
        fitted, last, editor = self.model.fitted, self._contribution, self.editor
        now = editor.committed, editor.axis
        if fitted is None or self.model.choices.stands:
            self._contribution = None
        elif last is None or last.fitted is not fitted or (last.bins, last.axis) != now:
            try:
                self._contribution = Contribution(self.study.source, fitted, *now, last)
            except COLUMN_FAULTS as error:
                self.problem = f"No figures for the model here. {as_woe_error(error)}"
                return None
        return self._contribution

    @property
    def sliced_scores(self) -> SlicedScores | None:
        """For a card that stands. A release counts no rows again, unless it leaves the stops."""
        choices, editor = self.model.choices, self.editor
        if not (choices.stands and choices.card and self.model.has_card):
            return None
        card, bins, axis = choices.card, editor.committed, editor.axis
        others = [(t.spec, t.points) for t in card.terms if t.name != self.name], card.base
        return editor.memo.get(
            "sliced scores",
            (others, axis, {*editor.cuts} - {*axis.stops.tolist()}),
            lambda: SlicedScores(self.study.source, card, bins, axis),
        )

    def choose(self, what: str, **changes: Any) -> None:
        """Change the model's choices, as a step that can be undone."""
        before = self.model.choices
        if (after := replace(before, **changes)) != before:
            with self.journal.step(what) as step:
                step.model = step.model[0] if step.model else before, after
            self._put_choices(after)

    def _put_choices(self, choices: Choices) -> None:
        self.model.choices = choices
        self.autosave.mark_unsaved(MODEL)

    @contextmanager
    def step(self, what: str) -> Iterator[Step]:
        """One step to undo, after which the same variable is open."""
        shown = self.name
        try:
            with self.journal.step(what) as step:
                yield step
        finally:
            if self.name != shown:
                self.open(shown)

    @contextmanager
    def editing(
        self, name: Hashable, changes: Sequence[Change] = (), called: str = ""
    ) -> Iterator[Bins]:
        """Open a variable, and record what is committed meanwhile.

        The record is `changes` if there are any, and else one change, `called` so if that is given.
        """
        if name != self.name:
            self.open(name)
        before = self.editor.committed
        yield before
        if self.editor.committed is before:
            return
        if not changes:
            action, reason = change_in_words(before, self.editor.committed)
            ivs = before.table.iv, self.editor.committed.table.iv
            changes = [Change(now(), called or action, reason, *ivs)]
        with self.journal.step(f"{changes[-1].action} in {before.variable.title}") as step:
            step.edited.append(self.name)
            self._store(before, changes)
            card, news = after_edit(self.model, before, self.editor.committed, changes[-1].reason)
            self.choose(step.what, card=card)
            self.news = news or self.news

    def keep(self, name: Hashable, wanted: bool, reason: str = "") -> None:
        if (entry := self.study.entries.get(name)) and (
            after := with_keep(entry, wanted)
        ) is not entry:
            change = after.history[-1]._replace(reason=reason)
            self.mark(replace(after, history=(*entry.history, change)))

    def keep_as(self, theirs: Entry) -> None:
        """What `tidy` dropped on both sides does not become a person's decision."""
        name = theirs.bins.variable.name
        if theirs.keep != self.study.entries[name].keep or "keep" in theirs.bins.stated:
            self.keep(name, theirs.keep)

    def review(self, name: Hashable, wanted: bool) -> None:
        if (entry := self.study.entries.get(name)) and entry.reviewed != wanted:
            change = _unchanged(entry, "mark reviewed" if wanted else "mark unreviewed")
            self.mark(replace(entry, reviewed=wanted, history=(*entry.history, change)))

    def vouch(self, name: Hashable, reason: str | None) -> None:
        """Declare that a suspect is known at the decision. With no reason, withdraw that."""
        if reason is None:
            entry = self.study.entries[name]
            self.amend(replace(entry, history=(*entry.history, _unchanged(entry, WITHDRAW))))
        else:
            self.amend(with_vouching(self.study.entries[name], reason))

    def comment(self, name: Hashable, text: str, number: int | None = None, when: str = "") -> None:
        """Comment on one change in a variable's history, or else on the variable as it stands.

        A change goes by its time if that is given, since others' may have come in before it.
        """
        entry = self.study.entries[name]
        history = list(entry.history)
        if number is not None and when and history[number].when != when:
            number = next((n for n, change in enumerate(history) if change.when == when), None)
        if number is not None:
            history[number] = history[number]._replace(comment=text.strip())
        elif text.strip():
            history.append(_unchanged(entry, "comment")._replace(comment=text.strip()))
        self.amend(replace(entry, history=tuple(history)))

    def amend(self, entry: Entry) -> None:
        """Replace an entry with one that has the same bins."""
        self.study.record(entry)
        self.autosave.mark_unsaved(entry.bins.variable.name)

    def undo(self, redo: bool = False) -> None:
        """Reverse the user's last step, or the last reversal, and show its variable."""
        journal, action = self.journal, "redo" if redo else "undo"
        source, sink = (journal.undone, journal.done) if redo else (journal.done, journal.undone)
        if not source:
            return
        sink.append(step := source.pop())
        shown, reason = self.name, f"{step.what[0].upper()}{step.what[1:]}."
        for name in step.edited:
            self.open(name)
            before = self.editor.committed
            (self.editor.redo if redo else self.editor.undo)()
            ivs = before.table.iv, self.editor.committed.table.iv
            self._store(before, [Change(now(), action, reason, *ivs)])
        for name, both in step.marked.items():
            # Only what the step changed goes back, as others may have marked the variable since.
            entry = self.study.entries[name]
            (keep, decided, reviewed), other, iv = both[redo], both[not redo], entry.bins.table.iv
            after = replace(entry, reviewed=reviewed) if reviewed != other.reviewed else entry
            if (keep, decided) != other[:2]:
                after = with_decision(after, keep if decided else None, keep)
            change = Change(now(), action, reason, iv * entry.keep, iv * after.keep)
            self.amend(replace(after, history=(*entry.history, change)))
        if step.model:
            self._put_choices(step.model[redo])
        self.open(step.names[0] if len(step.names) == 1 else shown)
        self.news = f"{'Redone' if redo else 'Undone'}: {step.what}"

    def _store(self, before: Bins, changes: Sequence[Change]) -> None:
        entry, bins = self.study.entries[self.name], self.editor.committed
        held = self.study.on_holdout(bins)
        ginis = (
            self.study.figures(self.name).get("validation_gini", math.nan),
            held.gini_and_ks[0] if held else math.nan,
        )
        # An edit outside the model leads to no refit, and must not show the last one's change.
        self.model.change = math.nan, math.nan
        first, *rest = changes
        changes = [first._replace(holdout_gini_before=ginis[0]), *rest]
        changes[-1] = changes[-1]._replace(holdout_gini_after=ginis[1])
        automatic = entry.automatic or (None if before.by_hand else before.compact())
        if not _is_adjusted(bins) or (automatic and automatic.same_decisions(bins)):
            automatic = None
        if ("keep" in entry.bins.stated) != ("keep" in bins.stated):
            bins = replace(bins, stated=bins.stated ^ {"keep"})
        history = (*entry.history, *changes)
        self.study.put(replace(entry, bins=bins, history=history, automatic=automatic))
        self.autosave.mark_unsaved(self.name)

    def mark(self, entry: Entry) -> None:
        """The same as `amend`, but any change of its marks can be undone."""
        name = entry.bins.variable.name
        if (before := _marks(self.study.entries[name])) != _marks(entry):
            action = entry.history[-1].action if entry.history else "mark"
            with self.journal.step(f"{action}: {entry.bins.variable.title}") as step:
                step.marked[name] = step.marked.get(name, (before,))[0], _marks(entry)
        self.amend(entry)

    def assign(self, bins: Bins) -> None:
        """Take another binning's decisions, counted on this table, for the variable it names."""
        name = self.name if bins.variable.name is None else bins.variable.name
        if name not in self.names:
            raise unknown("variable", name, self.names)
        self.open(name)
        with self.editing(name) as before:
            if bins.profile is not before.profile:
                label = bins.variable.label or before.variable.label
                found = profile_one(self.study.source, name, replace(recipe_of(bins), label=label))
                counted = carry_over(bins, *found)
                same = counted.same_counts(bins)
                bins = replace(counted, notes=bins.notes, proven=bins.proven) if same else counted
            self.editor.commit(bins)

    def reread(self, categorical: bool, special: Sequence[Any], **changes: Any) -> None:
        """Read the open column another way. Its last edited bins of that type carry over."""
        bins = self.editor.committed
        same_type = categorical == bins.variable.categorical
        recipe = replace(recipe_of(bins), categorical=categorical, special=list(special), **changes)
        if not same_type:
            asked = self.study.recipes[self.name].valid_range
            recipe = replace(recipe, valid_range=None if categorical else asked, order=None)
        variable, profile = profile_one(self.study.source, self.name, recipe)
        earlier = self.editor.latest(categorical)
        if earlier is not None and not changes and (_is_adjusted(earlier) or earlier.layout.merges):
            self.editor.commit(carry_over(earlier, variable, profile))
        else:
            recipe = replace(recipe, stated=recipe.stated - {"cuts"})
            self.editor.commit(make_bins(variable, profile, recipe))


def _is_adjusted(bins: Bins) -> bool:
    """Whether a person has decided something about these bins that no rule would."""
    layout = bins.layout
    merged = layout.merges.keys() - dict(layout.merge_rules)
    return bins.by_hand or bool(layout.manual or merged or layout.locked)


def _marks(entry: Entry) -> Marks:
    return Marks(entry.keep, "keep" in entry.bins.stated, entry.reviewed)


def _unchanged(entry: Entry, action: str) -> Change:
    iv = entry.bins.table.iv * entry.keep
    return Change(now(), action, "", iv, iv)
