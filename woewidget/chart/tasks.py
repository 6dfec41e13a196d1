"""`Task`: something for a learner to do in the chart. The browser checks it."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import numpy as np

from ..core.bins import Bins
from ..core.errors import WoeError, listing, unknown
from ..core.options import choose, finite
from ..core.profile import LevelProfile, NumericProfile
from ..core.variable import Apart
from ..fitting import decisions
from ..inputs.columns import as_list, as_number
from .payload import Payload

FIGURES = ("iv", "gini", "bins", "share", "holdout_iv", "holdout_gini")
_TRENDS = ("monotonic", "increasing", "decreasing", "peak", "valley")
_SOLVED_BY = ("cuts", "groups", "merge")


@dataclass(frozen=True)
class Task:
    """Something for a learner to do in the chart, which says what is still wrong as they work.

    Give a list of these as `tasks=` to `ww.explore` or `to_page`. A task is done when all of its
    conditions hold. Until then, a question or a search for a value hides the verdicts that would
    give it away.

    Parameters
    ----------
    text : str
        What to do.
    column : Hashable, default None
        The variable to do it on. It may be left out for a question, or if there is only one.
    at_least : mapping of str to float, default None
        The least value of some figures: "iv", "gini", "holdout_iv", "holdout_gini", "bins" (the
        rows of the table) or "share" (that of the smallest interval or group).
    at_most : mapping of str to float, default None
        The greatest value of any of those figures.
    trend : str, default None
        The shape that the bad rate must have: monotonic, increasing, decreasing, peak or valley.
    alone : list, default ()
        Values or levels that must each have a bin to themselves. The check does not name them.
    merged : list, default ()
        Special codes, or "missing", that must be merged into another bin.
    choices : mapping of str to str, default None
        Makes it a question. Each answer to offer, with what to say to one who picks it.
    answer : str, default None
        The right one among the choices.
    solution : mapping, default None
        The `cuts`, `groups` or `merge` that **Show a solution** puts on the chart.
    why : str, default ""
        How the task is solved, which is shown once it is done.

    Examples
    --------
    >>> import woewidget as ww
    >>> task = ww.Task("Reach an IV of 0.1.", at_least={"iv": 0.1}, solution={"cuts": [85, 105]})
    >>> ww.explore(ww.datasets.loans(), "bad", columns=["ltv"], cuts=[60], tasks=[task]).close()
    """

    text: str
    column: Hashable = None
    _: KW_ONLY
    at_least: Mapping[str, float] | None = None
    at_most: Mapping[str, float] | None = None
    trend: str | None = None
    alone: Iterable[Any] = ()
    merged: Iterable[Any] = ()
    choices: Mapping[str, str] | None = None
    answer: str | None = None
    solution: Mapping[str, Any] | None = None
    why: str = ""

    def __post_init__(self) -> None:
        for name in ("at_least", "at_most", "choices", "solution"):
            if not isinstance(getattr(self, name), Mapping | None):
                raise WoeError(f"A task's {name}= takes a dict, not {getattr(self, name)!r}.")
        for name in ("alone", "merged"):
            object.__setattr__(self, name, tuple(as_list(getattr(self, name))))
        for figure, limit in [*(self.at_least or {}).items(), *(self.at_most or {}).items()]:
            choose("figure", figure, FIGURES)
            finite(f"The limit on {figure}", limit)
        for option in self.solution or ():
            choose("part of a solution", option, _SOLVED_BY)
        if self.trend is not None:
            choose("trend", self.trend, _TRENDS)
        if (self.choices or self.answer is not None) and self.answer not in (self.choices or ()):
            raise WoeError(
                f"A question's answer= must be one of its choices=, not {self.answer!r}."
            )
        if self.solution and self.choices and self.column is None:
            raise WoeError(f"The task {self.text!r} has a solution=, and so needs a column=.")
        if not (self.choices or _is_about_bins(self)):
            raise WoeError(
                f"The task {self.text!r} has nothing to check. Give it a condition, such as "
                "at_least={'iv': 0.2}, or choices= and an answer=."
            )


def _is_about_bins(task: Task) -> bool:
    return any([task.at_least, task.at_most, task.trend, task.alone, task.merged])


def checked_tasks(given: Any, names: Sequence[Hashable], has_holdout: bool) -> list[Task]:
    """The tasks, each with its column where it needs one."""
    tasks = []
    for task in [] if given is None else as_list(given):
        if not isinstance(task, Task):
            raise WoeError(f"tasks= takes a list of ww.Task, not of {type(task).__name__}.")
        if task.column is None and _is_about_bins(task):
            if len(names) > 1:
                raise WoeError(f"The task {task.text!r} needs a column=: one of {listing(names)}.")
            task = replace(task, column=names[0])
        elif task.column is not None and task.column not in names:
            raise unknown("variable", task.column, names)
        figures = [*(task.at_least or ()), *(task.at_most or ())]
        if not has_holdout and any(figure.startswith("holdout") for figure in figures):
            raise WoeError(f"The task {task.text!r} needs a hold-out. Give one as validation=.")
        tasks.append(task)
    return tasks


def named_by(task: Task, names: Iterable[Hashable]) -> list[Hashable]:
    """Its column, and any variable among its choices."""
    own = task.column is not None or _is_about_bins(task)
    return [n for n in names if (own and n == task.column) or str(n) in (task.choices or ())]


def solved(task: Task, bins: Bins) -> Bins | None:
    """The task's solution, if it has one for this variable."""
    if not task.solution or task.column != bins.variable.name:
        return None
    bins = replace(bins, layout=replace(bins.layout, merges={}, merge_rules=(), manual={}))
    if "cuts" in task.solution:
        bins = decisions.set_cuts(bins, task.solution["cuts"])
    if "groups" in task.solution:
        bins = decisions.set_groups(bins, task.solution["groups"])
    for code, into in task.solution.get("merge", {}).items():
        bins = decisions.set_merge(bins, code, into)
    return bins


def task_payload(
    task: Task, names: Sequence[Hashable], bins_of: Callable[[Hashable], Bins]
) -> Payload:
    """`bins_of` gives a variable's bins with their full profile."""
    key = names.index(task.column) if task.column is not None or _is_about_bins(task) else None
    choices, hidden = dict(task.choices or {}), bool(task.choices or task.alone)
    payload: Payload = {
        "text": str(task.text),
        "key": key,
        "atLeast": {name: float(limit) for name, limit in (task.at_least or {}).items()},
        "atMost": {name: float(limit) for name, limit in (task.at_most or {}).items()},
        "trend": task.trend,
        "alone": [],
        "merged": [],
        "choices": [(str(choice), str(reply)) for choice, reply in choices.items()],
        "answer": [*choices].index(task.answer) if task.answer in choices else None,
        "hides": [names.index(name) for name in named_by(task, names) if hidden],
        "solvable": bool(task.solution),
        "why": str(task.why),
    }
    if key is None:
        return payload
    bins = bins_of(task.column)
    solved(task, bins)  # a solution that cannot be applied is the author's to hear of
    return payload | {
        "alone": [_sought(bins, value) for value in task.alone],
        "merged": [
            bins.variable.apart_text(decisions.find_apart(bins, code)) for code in task.merged
        ],
    }


def _sought(bins: Bins, given: Any) -> Payload:
    """A value, with its rows. A bin that holds it and no more rows holds nothing else."""
    variable, profile = bins.variable, bins.profile
    if isinstance(profile, LevelProfile):
        [value] = decisions.match_levels([given], profile.levels) or [""]
        rows = profile.counts.rows[profile.position[value]] if value in profile.position else 0
    else:
        value, rows = as_number(given, variable, "a value"), 0
        if isinstance(profile, NumericProfile):
            rows = np.diff(profile.rows)[(profile.values <= value) & (value <= profile.highs)].sum()
    if (code := Apart("special", value)) in profile.apart_keys:
        rows = profile.apart.rows[profile.apart_keys.index(code)]
    if not rows:
        raise WoeError(f"{variable.mention} has no row with {given!r}, which a task asks for.")
    number = None if variable.categorical else value
    return {"text": variable.text(value), "value": number, "rows": float(rows)}
