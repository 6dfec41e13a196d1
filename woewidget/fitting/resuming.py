"""Saved bins on today's data, under today's options."""

from __future__ import annotations

from dataclasses import replace

from ..core.bins import Bins
from ..core.errors import listing
from ..core.profile import FullProfile
from ..core.variable import Target, Variable
from ..inputs.columns import as_list
from .decisions import carry_over
from .recipe import Recipe, recipe_of


def resumed_recipe(saved: Bins, asked: Recipe) -> Recipe:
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
        code_names={**recipe.code_names, **asked.code_names},
        shared_special=asked.shared_special,
        valid_range=asked.valid_range or recipe.valid_range,
        label=asked.label or recipe.label,
        convention=replace(recipe.convention, **stated),
    )


def resumed_bins(saved: Bins, variable: Variable, profile: FullProfile, asked: Recipe) -> Bins:
    """The saved decisions on a new profile, with a note for whatever is not as it was."""
    convention = resumed_recipe(saved, asked).convention
    if convention.closed != asked.convention.closed and not variable.categorical:
        variable = variable.noting(
            f"These saved bins stay closed on the {convention.closed}, so that no row changes bin, "
            f"while new ones close on the {asked.convention.closed}. To change that, assign a fit "
            f"with closed={asked.convention.closed!r} to w.binning."
        )
    if convention.factor != asked.convention.factor:
        variable = variable.noting(
            f"These saved bins have {convention.formula}, but new ones have "
            f"{asked.convention.formula}. State woe= and woe_scale= in your call, to give them "
            "all the same formula."
        )
    # A WOE that was set by hand follows a change of sign or scale.
    ratio = convention.factor / saved.convention.factor
    layout = replace(
        saved.layout, manual={k: woe * ratio for k, woe in saved.layout.manual.items()}
    )
    bins = carry_over(replace(saved, convention=convention, layout=layout), variable, profile)
    if change := _change(saved, bins):
        return replace(bins, notes=(f"{change}; statistics are recomputed.", *bins.notes))
    return replace(bins, notes=saved.notes, proven=saved.proven)


def _change(saved: Bins, bins: Bins) -> str | None:
    old, new, same = saved.variable, bins.variable, bins.same_counts(saved)
    if _outcome(old.target) != _outcome(new.target):
        return (
            f"The target has changed since these bins were saved, from ({_described(old.target)}) "
            f"to ({_described(new.target)})"
        )
    if same:
        return None
    if (old.special, old.valid_range) != (new.special, new.valid_range):
        return "The special codes or the valid range have changed since these bins were saved"
    return "The data differs from when these bins were saved"


def _outcome(target: Target) -> tuple[object, ...]:
    return target.name, {*target.bad}, {*target.good}, target.weight, target.frequency


def _described(target: Target) -> str:
    good = f" · good: {listing(target.good)}" if target.good else ""
    frequency = f" · frequency: {target.frequency}" if target.counted else ""
    return target.description + good + frequency
