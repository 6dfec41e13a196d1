"""A card that was read from a table gives that table's scores in each export."""

import pandas as pd
import pytest

import woewidget as ww
from tests.codegen.test_cards import EXPORTS, as_table, scored
from tests.inputs.test_points_table import ROWS, SCORES, SHEET, table, written

pytestmark = pytest.mark.parametrize("export", [name for name in EXPORTS if name != "spark"])


def test_a_sheet_with_decimals_base_points_and_limits(export, request, tmp_path):
    card = ww.read_scorecard(written(tmp_path, SHEET))
    assert scored(export, card, as_table(ROWS), request)["score"].tolist() == SCORES


def test_open_limits_levels_that_are_numbers_and_a_word_as_a_code(export, request):
    for bins, values, scores in [
        (["(0, 5]", "(5, 9)", "Out of range"], [0.0, 5.0, 8.0, 9.0, 10.0], [3, 1, 2, 3, 3]),
        (["1, 2", "3", "All other"], [2, 3, 4], [1, 2, 3]),
        (["< 5", "5+", "Special NH"], ["4", "5", "NH"], [1, 2, 3]),
    ]:
        card, rows = ww.read_scorecard(table(*bins)), as_table(pd.DataFrame({"v": values}))
        assert scored(export, card, rows, request)["score"].tolist() == scores
