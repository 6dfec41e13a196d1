"""Saved bins on today's data, under today's options."""

from __future__ import annotations

from dataclasses import replace

from ..core.bins import Bins
from ..core.profile import FullProfile
from ..core.variable import Variable
from ..inputs.arguments import as_list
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
        shared_special=asked.shared_special,
        valid_range=asked.valid_range or recipe.valid_range,
        label=asked.label or recipe.label,
        convention=replace(recipe.convention, **stated),
    )


def resumed_bins(saved: Bins, variable: Variable, profile: FullProfile, recipe: Recipe) -> Bins:
    # A WOE that was set by hand follows a change of sign or scale.
    ratio = recipe.convention.factor / saved.convention.factor
    layout = replace(
        saved.layout, manual={k: woe * ratio for k, woe in saved.layout.manual.items()}
    )
    bins = carry_over(
        replace(saved, convention=recipe.convention, layout=layout), variable, profile
    )
    if bins.same_counts(saved):
        return replace(bins, notes=saved.notes, proven=saved.proven)
    note = "The data differs from when these bins were saved; statistics are recomputed."
    return replace(bins, notes=(note, *bins.notes))
