"""Edits to whole bins: merge some, split one, and round the cuts between them."""

from __future__ import annotations

from ...core import edits
from ...core.errors import WoeError
from ...core.variable import Apart
from ...methods.rounding import with_round_cuts
from .editor import Editor
from .landscape import best_split


def merge_bins(editor: Editor, first: int, last: int) -> None:
    """Make one bin of these rows of the table. Codes and missing among them join the first."""
    bins, axis = editor.committed, editor.axis
    if not 0 <= first < last < len(bins.ids):
        raise WoeError("Select two or more bins to merge: click one, then Shift+click another.")
    cuts = axis.cuts_of(bins)
    for cut in cuts[first:last]:
        editor.refuse_locked(cut)
    merged = axis.apply(bins, cuts[:first] + cuts[last:]) if cuts[first:last] else bins
    for key in bins.ids[first + 1 : last + 1]:
        if isinstance(key, Apart):
            merged = edits.with_merge(merged, key, bins.ids[first])
    editor.commit(merged)
    editor.selected_cut, editor.selected_bin = None, first


def split_bin(editor: Editor, row: int) -> None:
    """Cut a bin in two at its best place, and select both halves."""
    bins = editor.committed
    if not 0 <= row < bins.ordinary:
        raise WoeError("The bin of a code or of missing values cannot be split. Select another.")
    if (cut := best_split(bins, editor.axis, row)) is None:
        raise WoeError(
            f"Bin {row + 1} has no place to split that leaves both halves large enough. To cut "
            "it all the same, add a cut yourself."
        )
    editor.place(None, cut)
    editor.selection = row, row + 1


def round_cuts(editor: Editor) -> None:
    bins = editor.committed
    if (cuts := with_round_cuts(bins).layout.cuts) == bins.layout.cuts:
        raise WoeError(
            "No rounder cuts keep the rules and nearly all the IV. To move one all the same, "
            "select it and type a value."
        )
    editor.commit(edits.with_cuts(bins, cuts))
