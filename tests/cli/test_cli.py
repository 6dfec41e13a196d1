import csv
import json
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request
from pathlib import Path

import duckdb
import nbformat
import pandas as pd
import pytest

import woewidget as ww
from tests.jupyter import free_port, jupyter_environment
from woewidget.cli import data, main, notebooks


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, loans):
    monkeypatch.chdir(tmp_path)
    df = (
        loans[:2_000]
        .assign(bad=loans["bad"].map({0: "paid", 1: "lost"}))
        .rename(columns={"noise": "=noise"})
    )
    df.to_csv("my loans.csv", index=False, sep=";", decimal=",")
    return tmp_path


ARGUMENTS = ["my loans.csv", "--target", "bad", "--bad", "lost", "--weight", "weight"]


def test_screen_prints_the_ranking_and_writes_each_format(folder, capsys):
    (folder / "sheet.csv").write_text('Variable,SpecialValues\nmonths_at_job,"998, 999"\n')
    outs = [
        f"--out=bins.{suffix}" for suffix in ("json", "xlsx", "html", "csv", "sql", "sas", "py")
    ]
    assert main(["screen", *ARGUMENTS, "--metadata", "sheet.csv", *outs]) == 0
    my_loans = ww.read_table("my loans.csv")
    s = ww.screen(
        my_loans, "bad", bad="lost", weight="weight", special={"months_at_job": [998, 999]}
    )
    lines = [line.split() for line in capsys.readouterr().out.splitlines()[1 : len(s) + 1]]
    assert [(line[0], line[2]) for line in lines] == [
        (n, f"{iv:.4f}") for n, iv in s.summary(by="cv_iv")["iv"].items()
    ]
    assert ww.load("bins.json") == s
    found = duckdb.from_df(my_loans).query("my_loans", (folder / "bins.sql").read_text()).df()
    pd.testing.assert_frame_equal(found, s.transform(my_loans))
    assert "'=noise" in pd.read_csv("bins.csv")["variable"].tolist()
    assert len(list(folder.glob("bins.*"))) == 7


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["screen", "absent.csv", "--target", "bad"], "No such file"),
        (["screen", *ARGUMENTS, "--out", "my loans.csv"], "overwrite the input"),
        (["screen", *ARGUMENTS, "--out", "bins.doc"], "must end in"),
        (["screen", *ARGUMENTS[:3]], "Say which means bad"),
        (["my loans.csv", "--target", "bda"], "Did you mean 'bad'"),
    ],
)
def test_mistakes_get_a_message_and_leave_no_file(words, message, capsys, folder):
    assert main(words) == 2
    assert message in capsys.readouterr().err
    assert len(list(folder.iterdir())) == 1


def test_a_large_parquet_file_goes_through_duckdb(loans, monkeypatch, capsys):
    loans.to_parquet("loans[1].parquet")
    monkeypatch.setattr(data, "LARGE_FILE", 1_000)
    monkeypatch.setattr(data, "read_table", None)
    assert main(["screen", "loans[1].parquet", "--target", "bad", "--out", "bins.json"]) == 0
    assert "through DuckDB" in capsys.readouterr().err
    assert ww.load("bins.json")["ltv"] == ww.fit(loans["ltv"], loans["bad"])


def test_notebooks_run_and_never_overwrite(folder, monkeypatch):
    opened = []
    monkeypatch.setattr(
        notebooks, "_launch", lambda notebook, options: opened.append(notebook) or 0
    )
    (folder / "my loans_woe.ipynb").write_text("mine")
    main(ARGUMENTS)
    main(ARGUMENTS)
    main([])
    assert [path.name for path in opened] == [*["my loans_woe_2.ipynb"] * 2, "quickstart.ipynb"]
    assert (folder / "my loans_woe.ipynb").read_text() == "mine"
    notebook, names = nbformat.read(opened[0], 4), {}
    nbformat.validate(notebook)
    exec("\n".join(cell.source for cell in notebook.cells[1:]), names)
    assert names["w"].binning.name == "bureau_score"


def test_examples_are_copied_once(folder):
    (folder / "class").mkdir()
    (folder / "class" / "quickstart.ipynb").write_text("mine")
    assert main(["examples", "class"]) == 0
    assert len(list((folder / "class").glob("*.ipynb"))) == len(
        list(notebooks.EXAMPLES.glob("*.ipynb"))
    )
    assert (folder / "class" / "quickstart.ipynb").read_text() == "mine"


@pytest.mark.slow
def test_jupyterlab_opens_with_authentication_on(folder):
    port, env = free_port(), jupyter_environment(folder / "jupyter")
    command = [sys.executable, "-m", "woewidget", *ARGUMENTS, "--no-browser", "--port", str(port)]
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    url = f"http://127.0.0.1:{port}/api/contents/my%20loans_woe.ipynb"
    with subprocess.Popen(
        command, env=env, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as lab:
        try:
            about = folder / "jupyter" / "jupyter_runtime" / f"jpserver-{lab.pid}.json"
            for _ in range(600):
                # The file is written just before the server listens.
                with socket.socket() as probe:
                    if about.exists() and not probe.connect_ex(("127.0.0.1", port)):
                        break
                time.sleep(0.1)
            with direct.open(f"{url}?token={json.loads(about.read_text())['token']}") as reply:
                assert json.load(reply)["type"] == "notebook"
            with pytest.raises(urllib.error.HTTPError, match="403") as refusal:
                direct.open(url)
            refusal.value.close()
        finally:
            lab.terminate()


def test_the_flags_are_the_options_of_screen(capsys):
    flags = "--good paid --trend auto_shape --max-pvalue 0.2 --max-share 0.6 --min-class-rows 8 --round-cuts"
    flags += " --merge-missing worst --order grade=A,B,C,D,E --special months_at_job=998,999 --tidy"
    assert (
        main(["screen", *ARGUMENTS[:5], "--frequency", "weight", *flags.split(), "--out", "s.json"])
        == 0
    )
    rules = {
        "trend": "auto_shape",
        "max_pvalue": 0.2,
        "max_share": 0.6,
        "min_class_rows": 8,
        "round_cuts": True,
    }
    named = {
        "order": {"grade": list("ABCDE")},
        "special": {"months_at_job": [998, 999]},
        "merge": {"missing": "worst"},
    }
    df = ww.read_table("my loans.csv")
    s = ww.screen(
        df, "bad", bad="lost", good="paid", frequency="weight", tidy=True, **rules, **named
    )
    assert (ww.load("s.json") == s, ww.load("s.json").kept) == (True, s.kept)
    assert capsys.readouterr().out.split()[:5] == ["variable", "type", "iv", "cv_iv", "verdict"]


def test_a_refused_export_does_not_stop_the_later_ones(capsys):
    df = ww.read_table("my loans.csv")
    df.assign(LTV=df["ltv"]).to_csv("twice.csv", index=False)
    outs = ["--out", "bins.sas", "--out", "bins.py"]
    assert main(["screen", "twice.csv", *ARGUMENTS[1:], *outs]) == 2
    assert "bins.sas was not written" in capsys.readouterr().err
    assert "'LTV'" in Path("bins.py").read_text(encoding="utf-8").replace('"', "'")


def test_a_carriage_return_in_a_name_does_not_split_its_row():
    df = ww.read_table("my loans.csv").rename(columns={"ltv": "x\r=2+2"})
    df.to_parquet("odd.parquet")
    assert main(["screen", "odd.parquet", *ARGUMENTS[1:], "--out", "bins.csv"]) == 0
    with open("bins.csv", encoding="utf-8-sig", newline="") as file:
        assert "x\r=2+2" in [row["variable"] for row in csv.DictReader(file)]


def test_the_options_of_sql_and_its_check():
    df = ww.read_table("my loans.csv")
    outs = ["--out", "bins.sql", "--check", "check.sql", "--table", "t"]
    assert main(["screen", *ARGUMENTS, *outs, "--keep", "weight", "--typed", "--fold-case"]) == 0
    assert "TRIM" not in (sql := Path("bins.sql").read_text())
    assert duckdb.from_df(df).query("t", sql).df()["weight"].tolist() == df["weight"].tolist()
    found = duckdb.from_df(df).query("t", Path("check.sql").read_text()).df()
    assert found["found_rows"].sum() > 0
    assert not found["difference"].any()
