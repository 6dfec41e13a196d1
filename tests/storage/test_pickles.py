import copy
import io
import pickle

import pandas as pd
import pytest

import woewidget as ww
from tests.awkward import binnings, training
from woewidget.sklearn import WOETransformer
from woewidget.storage import schema


def restored(value):
    """Through a pickle that names nothing in the package but what is promised to stay."""

    class Strict(pickle.Unpickler):
        def find_class(self, module, name):
            promised = ("woewidget._unpickle", "woewidget.sklearn.WOETransformer")
            assert not module.startswith("woewidget") or f"{module}.{name}" in promised
            return super().find_class(module, name)

    return Strict(io.BytesIO(pickle.dumps(value))).load()


def test_a_set_and_a_transformer_come_back():
    s, df = binnings("left"), training()
    pd.testing.assert_frame_equal(restored(s).summary(), s.summary(), check_exact=True)
    assert restored(s) == s == copy.deepcopy(s)
    model = WOETransformer(s).fit(df[list(s)], df["bad"])
    assert (restored(model).transform(df[list(s)]) == model.transform(df[list(s)])).all()


@pytest.mark.parametrize("name", ["ltv", "purpose"])
def test_a_binning_and_its_evaluation_keep_their_profiles(loans, name):
    x, y = loans[name].rename(pd.Timestamp("2024-01-31")), loans["bad"]
    b = ww.fit(x, y, weight=loans["weight"])
    assert restored(b) == b
    if name == "ltv":
        assert restored(b).with_cuts([77.5]) == b.with_cuts([77.5])
    other = b.evaluate(x[:900], y[:900], time=loans["opened"][:900])
    assert restored(other).table().equals(other.table())
    assert restored(other).by_period().equals(other.by_period())


def test_a_pickle_from_a_newer_release_is_refused(loans, monkeypatch):
    pickles = [pickle.dumps(v) for v in (ww.fit(loans["ltv"], loans["bad"]), WOETransformer())]
    monkeypatch.setattr(schema, "VERSION", schema.VERSION - 1)
    for content in pickles:
        with pytest.raises(ww.WoeError, match="from a newer woewidget"):
            pickle.loads(content)
