"""The table of exports, from which the command line and the editor's menu are drawn."""

import io
import zipfile

import pytest

import woewidget as ww
from woewidget.api.exports import EXPORTS, exports_for


@pytest.fixture(scope="module")
def results(loans):
    s = ww.screen(loans, "bad", columns=["ltv", "bureau_score"])
    return {"variable": s["ltv"], "set": s, "card": ww.fit_scorecard(s, loans)}


@pytest.mark.parametrize("scope", ["variable", "set", "card"])
def test_every_export_of_a_scope_holds_the_variable(results, scope):
    for key, export in exports_for(scope).items():
        content = export.content(results[scope])
        if key == "xlsx":
            content = zipfile.ZipFile(io.BytesIO(content)).read("xl/workbook.xml")
        assert b"ltv" in content, key


@pytest.mark.parametrize("scope", ["variable", "set", "card"])
def test_an_export_is_what_the_public_method_gives(results, scope, tmp_path):
    result = results[scope]
    result.save(tmp_path / "saved.json")
    assert EXPORTS["json"].content(result) == (tmp_path / "saved.json").read_bytes()
    sql = EXPORTS["oracle"].content(result, table="loans", check=True).decode()
    assert sql == result.to_sql("oracle", "loans", check=True) + ";\n"
    assert EXPORTS["sas"].content(result).decode() == result.to_sas()


def test_pmml_is_for_cards_and_a_picture_for_one_variable():
    variable, whole, card = (set(exports_for(scope)) for scope in ("variable", "set", "card"))
    assert (variable - whole, card - whole) == ({"svg"}, {"pmml"})
