"""The open variable's description, with what the editor and the model add to it."""

from __future__ import annotations

import numpy as np

from ...chart import description
from ...chart.description import Samples, Sums
from ...chart.payload import Payload, as_json
from ...core.decimals import Floats
from ...core.stability import ProfilePair
from ..state.autosave import LAPSED
from ..state.contribution import Sliced
from ..state.session import Session
from ..state.standing import SlicedScores
from .scorecard import part_in_model, part_in_standing_card


def describe(session: Session) -> tuple[str, Payload]:
    """The axis, already as JSON, and the variable."""
    editor, own, scored = session.editor, session.contribution, session.sliced_scores
    bins, geometry = editor.committed, editor.geometry(session.measure)
    depends_on = geometry.axis, geometry.apart, own and own.sliced.others, scored

    def counted() -> tuple[Samples, ProfilePair | None, str]:
        holdout = session.study.holdout_profiles(bins)
        samples = description.samples_of(bins, geometry.axis, holdout)
        if own is not None:
            samples["model"] = _sliced_sample(own.sliced, own.sliced.others.sums.T)
        if scored is not None:
            samples["card"] = _sliced_sample(scored, scored.sums)
        return samples, holdout, as_json(description.axis_part(geometry, samples))

    samples, holdout, axis = editor.memo.get("axis", depends_on, counted)
    # The model is summed between the stops and the cuts alone.
    best = None if own or scored else editor.best_between_stops()
    extra = sorted({*editor.cuts, *([] if best is None else [best])})
    judged = description.judged_part(session.entry, bins, editor.best())
    if (history := session.entry.history) and history[-1].action == LAPSED:
        judged["notes"].insert(0, f"{history[-1].reason} Review it again.")
    return axis, description.variable_part(bins, geometry, samples, holdout) | {
        "key": session.names.index(session.name),
        "revision": len(editor.revisions) - 1,
        "locked": bins.layout.locked,
        "extraStops": description.stop_list(geometry, samples, np.array(extra)),
        "judged": judged | {"ivChange": editor.iv_change, "edited": editor.edited},
        "pinned": editor.pinned
        and {"iv": editor.pinned.table.iv, "outline": description.outline(editor.pinned, geometry)},
        "model": own and part_in_model(session, own),
        "standing": scored and part_in_standing_card(session, scored),
    }


def _sliced_sample(sliced: Sliced | SlicedScores, sums: Floats) -> Sums:
    slices = sliced.slices
    running = np.vstack([np.zeros(sums.shape[1]), sums[: slices.ordinary].cumsum(axis=0)])
    return Sums(
        lambda cuts: running[sliced.edges.searchsorted(sliced.axis.edges(cuts)) + 1],
        running[-1],
        {key: sums[row] for key, row in slices.route.items()},
    )
