"""What the editor gives hosts that cannot be started here, with their hooks imitated."""

import sys
from types import SimpleNamespace

import woewidget as ww
from tests.ui.driver import Standalone, content_of, show

WIDGET = "application/vnd.jupyter.widget-view+json"


def test_colab_is_asked_for_its_custom_widget_manager(loans, monkeypatch):
    output = SimpleNamespace(
        enable_custom_widget_manager=lambda: None,
        _widgets=SimpleNamespace(_installed_url="manager.js"),
    )
    monkeypatch.setitem(sys.modules, "google.colab.output", output)
    w = ww.explore(loans, "bad")
    data, metadata = w._repr_mimebundle_()
    assert data[WIDGET]["model_id"] == w.model_id
    assert metadata[WIDGET] == {"colab": {"custom_widget_manager": {"url": "manager.js"}}}


def test_html_is_a_plain_str_which_is_all_that_marimo_can_send(loans):
    w = ww.explore(loans, "bad")
    assert {type(result._repr_html_()) for result in (w.binning, w.binnings)} == {str}


def test_the_saved_chart_has_the_open_and_the_edited_variables_of_a_wide_table(loans):
    df = loans.assign(id=loans.index, **{f"copy{n}": loans["noise"] + n for n in range(20)})
    w = ww.explore(df, "bad", column="copy18")
    w.binning = w.binnings["copy19"].with_cuts([19])
    show(w, "copy18")
    content = content_of(w._stand_in.html())
    names = [own["row"]["name"] for own in content["variables"]]
    assert len(names) == 16 and names[content["opened"]] == "copy18"
    assert "id" not in names and content["variables"][names.index("copy19")]["layout"]["cuts"] == [
        19
    ]
    assert "leaves out 17 more variables" in Standalone(w._stand_in.html()).text(".ww-foot")
