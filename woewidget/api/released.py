"""Pickles of format 1 name each class by its module. These are the modules that have moved."""

from __future__ import annotations

import sys

from . import binning, binning_set, evaluation

MOVED = {
    "woewidget.binning": binning,
    "woewidget.binning_set": binning_set,
    "woewidget.core.evaluation": evaluation,
}


def answer_to_old_names() -> None:
    sys.modules.update(MOVED)
