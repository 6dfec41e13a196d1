"""One table under one set of options: what `screen` returns and the explorer edits."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from ..core.bins import Bins
from ..core.errors import COLUMN_FAULTS, WoeError, as_woe_error
from ..core.options import Convention
from ..core.profile import FullProfile
from ..core.stability import period_psi, recount, scored_gini_and_ks, shift, worst_period
from ..core.variable import Variable
from ..fitting.decisions import carry_over
from ..fitting.recipe import Recipe, make_bins, recipe_of
from ..fitting.sources import open_source
from ..fitting.sources.base import Source, profile_one
from ..inputs.roles import Roles
from ..inputs.targets import as_list, target_options
from ..storage.document import Document
from . import findings
from .progress import Progress
from .table_options import chosen_columns, table_recipes


class Study:
    def __init__(
        self,
        data: Any,
        target: Hashable,
        *,
        weight: Hashable = None,
        time: Hashable = None,
        bad: Any = None,
        clip: bool = False,
        columns: Any = None,
        exclude: Any = None,
        metadata: Any = None,
        special: Any = None,
        categorical: Any = None,
        overrides: Any = None,
        validation: Any = None,
        progress: bool = True,
        **options: Any,
    ) -> None:
        self._progress, reading = progress, target_options(bad, clip)
        self.source = open_source(data, Roles(target, weight, time), reading)
        names = chosen_columns(self.source, columns, exclude)
        self.recipes = table_recipes(
            self.source.names, names, options, metadata, special, categorical, overrides
        )
        self.holdout: Source | None = None
        if validation is not None:
            try:
                self.holdout = open_source(validation, Roles(target, weight), reading)
            except WoeError as error:
                raise WoeError(f"In the validation data: {error}") from error
        self.bins: dict[Hashable, Bins] = {}
        self.skipped: dict[Hashable, str] = {}
        self.dropped: set[Hashable] = set()
        #: Notes on each column's values, on its likeness to others, and on its other rows.
        self._found: dict[Hashable, list[findings.Finding]] = {}
        self._alike: dict[Hashable, str] = {}
        self._elsewhere: dict[Hashable, tuple[Bins, dict[str, float], list[str]]] = {}

    def run(self, saved: Mapping[Hashable, Bins] | None = None) -> None:
        """Bin every column. One that has `saved` bins keeps their decisions."""
        saved = saved or {}
        recipes = {
            name: resumed(saved[name], recipe) if name in saved else recipe
            for name, recipe in self.recipes.items()
        }
        with Progress(len(recipes), self._progress) as bar:
            for name, result in self.source.profiles(recipes):
                try:
                    if isinstance(result, WoeError):
                        raise result
                    self._bin(name, *result, recipes[name], saved.get(name))
                except COLUMN_FAULTS as error:
                    self.skipped[name] = str(as_woe_error(error))
                bar.advance()
        ranked = sorted(self.bins.values(), key=lambda bins: -bins.table.iv)
        useful = [bins for bins in ranked if bins.table.iv > 0]
        if len(useful) > 1:
            self._alike = findings.correlated(useful, self.source.correlations(useful))

    def put(self, bins: Bins) -> None:
        """Record a variable's bins, without the full profile where that can be had again."""
        name = bins.variable.name
        self.bins[name] = bins if self.source.keeps_profiles else bins.compact()

    def examine(self, bins: Bins) -> None:
        """Look for what is notable in a column, whose bins have their full profile."""
        self._found[bins.variable.name] = findings.in_values(bins)

    def findings(self, bins: Bins) -> list[findings.Finding]:
        name = bins.variable.name
        found = [*self._found.get(name, ()), *findings.in_bins(bins, self._found.get(name, []))]
        if name in self._alike:
            found.append(findings.Finding("correlated", self._alike[name]))
        return [finding for finding in found if finding.applies_to(bins)]

    def document(self) -> Document:
        self._measure_elsewhere()
        elsewhere = {name: self._elsewhere[name] for name in self.bins}
        return Document(
            {name: self.bins[name] for name in self.recipes if name in self.bins},
            dropped=frozenset(self.dropped),
            skipped=dict(self.skipped),
            findings={
                name: (*(finding.note for finding in self.findings(bins)), *elsewhere[name][2])
                for name, bins in self.bins.items()
            },
            figures={name: figures for name, (_, figures, _) in elsewhere.items()},
        )

    @property
    def reload(self) -> Callable[[Bins], FullProfile] | None:
        """What counts a column again for bins that dropped their profile to save memory."""
        return None if self.source.keeps_profiles else partial(reprofile, self.source)

    def _bin(
        self,
        name: Hashable,
        variable: Variable,
        profile: FullProfile,
        recipe: Recipe,
        saved: Bins | None,
    ) -> None:
        if saved is not None:
            bins = carry_over(_rescaled(saved, recipe.convention), variable, profile)
            if bins.same_counts(saved):
                bins = replace(bins, notes=saved.notes, proven=saved.proven)
            else:
                note = (
                    "The data differs from when these bins were saved; statistics are recomputed."
                )
                bins = replace(bins, notes=(note, *bins.notes))
        else:
            if not recipe.as_levels:
                findings.refuse_text_identifier(variable, profile)
            bins = make_bins(variable, profile, recipe)
        self.examine(bins)
        self.put(bins)

    def _measure_elsewhere(self) -> None:
        """Figures on the hold-out and by period, for the bins that have changed."""
        stale = [b for n, b in self.bins.items() if self._elsewhere.get(n, (None,))[0] is not b]
        fresh: list[tuple[Bins, dict[str, float], list[str]]] = [(bins, {}, []) for bins in stale]
        if self.holdout is not None:
            profiles = self.holdout.recount([bins.scoring_variable for bins in stale])
            for (bins, figures, notes), profile in zip(fresh, profiles, strict=True):
                if isinstance(profile, WoeError):
                    notes.append(f"Not validated: {profile}")
                    continue
                other = recount(bins, profile)
                figures["validation_iv"] = other.iv
                figures["validation_gini"] = scored_gini_and_ks(bins, other)[0]
                figures["psi"] = float(shift(bins, other).sum())
        if self.source.roles.time is not None:
            weights = self.source.period_weights(stale)
            for (bins, figures, _), weight in zip(fresh, weights, strict=True):
                psi, rows = period_psi(bins, weight), weight.sum(axis=1) / bins.profile.weights.mean
                figures["worst_period_psi"] = float(psi[worst_period(psi, rows)])
        self._elsewhere |= {entry[0].variable.name: entry for entry in fresh}


def reprofile(source: Source, bins: Bins) -> FullProfile:
    return profile_one(source, bins.variable.name, recipe_of(bins))[1]


def resumed(saved: Bins, asked: Recipe) -> Recipe:
    """How saved bins read their column, with any codes, range or WOE convention now given."""
    recipe = recipe_of(saved)
    extra = [] if asked.special is None else as_list(asked.special)
    stated = {
        key: getattr(asked.convention, key)
        for key in asked.stated & {"woe", "woe_scale", "smoothing"}
    }
    return replace(
        recipe,
        special=[*recipe.special, *extra],
        shared_special=asked.shared_special,
        valid_range=asked.valid_range or recipe.valid_range,
        label=asked.label or recipe.label,
        convention=replace(recipe.convention, **stated),
    )


def _rescaled(bins: Bins, convention: Convention) -> Bins:
    """The same bins with WOE, manual ones too, in another sign or scale."""
    ratio = convention.factor / bins.convention.factor
    manual = {place: woe * ratio for place, woe in bins.layout.manual.items()}
    return replace(bins, convention=convention, layout=replace(bins.layout, manual=manual))
