import pytest

from tests.awkward import assert_same_rows, binnings, expected, scoring, transformed


@pytest.mark.parametrize("closed", ["right", "left"])
@pytest.mark.parametrize("unseen", ["neutral", "worst"])
@pytest.mark.parametrize("output", ["woe", "label", "index"])
def test_transform_follows_the_printed_table(closed, unseen, output):
    s, options = binnings(closed), {"output": output, "unseen": unseen}
    assert_same_rows(transformed(s, scoring(), **options), expected(s, scoring(), **options))
