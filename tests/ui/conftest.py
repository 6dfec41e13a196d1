import pytest

from woewidget.ui.state import drafts


@pytest.fixture(autouse=True)
def no_earlier_editors():
    drafts._KEPT.clear()
