import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import woewidget as ww
from tests.awkward import assert_same_rows, binnings, expected, scoring, training

closures = pytest.mark.parametrize("closed", ["right", "left"])


@closures
def test_python_module_runs_without_woewidget(closed, tmp_path):
    s = binnings(closed)
    (tmp_path / "scoring.py").write_text(s.to_python(), encoding="utf-8")
    scoring().set_index(np.arange(300) % 7).to_pickle(tmp_path / "rows.pickle")
    program = (
        "import sys; sys.modules['woewidget'] = None; import pandas as pd, scoring\n"
        "df = pd.read_pickle('rows.pickle')\n"
        "pd.to_pickle({o: scoring.transform(df, o) for o in ('woe', 'label', 'index')}, 'out.pickle')"
    )
    done = subprocess.run(
        [sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True
    )
    assert "unseen in fitting" in done.stderr
    assert done.returncode == 0, done.stderr
    for output, found in pd.read_pickle(tmp_path / "out.pickle").items():
        assert_same_rows(found, expected(s, scoring(), output=output))


@closures
def test_the_code_reproduces_each_binning(closed):
    for b in binnings(closed).values():
        assert eval(b.to_code(), {"ww": ww, "df": training()}) == b


def test_the_code_keeps_the_target_and_weight(loans):
    df = loans.assign(status=loans["bad"].map({0: "paid", 1: "lost"}))
    b = ww.fit(
        df["age"], df["status"], bad="lost", weight=df["weight"], trend="valley", locked=[40]
    )
    again = eval(b.to_code("loans"), {"ww": ww, "loans": df})
    assert again == b
    assert again.checks().equals(b.checks())
