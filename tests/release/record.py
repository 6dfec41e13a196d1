"""Record what a release offers and what it saves: python -m tests.release.record FOLDER

Run it once, in the environment of the release, and never rewrite what it wrote.
"""

import contextlib
import inspect
import io
import json
import pickle
import re
import sys
from pathlib import Path

import pandas as pd

import woewidget as ww
from woewidget.cli import main
from woewidget.sklearn import WOETransformer

COMMANDS = ((), ("screen",), ("examples",))
OPTIONS = {
    "weight": "weight",
    "special": {"months_at_job": [998, 999]},
    "overrides": {
        "bureau_score": {"merge": {"missing": 0}, "manual_woe": {1: 0.25}, "locked": [700]},
        "age": {"valid_range": (21, 70), "closed": "left", "trend": "valley", "label": "Âge"},
        "ltv": {"woe": "bad/good", "woe_scale": 100},
    },
}


def loans():
    df = ww.datasets.loans(500, seed=1)
    return df.assign(income=[f"${value:,.0f}" for value in df["income"]])


def arguments(call):
    """Each argument's name, kind and default."""
    return [
        [name, item.kind.name, None if item.default is item.empty else repr(item.default)]
        for name, item in inspect.signature(call).parameters.items()
        if item.kind not in (item.VAR_KEYWORD, item.VAR_POSITIONAL)
    ]


def members(kind, names=None):
    """The arguments of each public method, and None for any other public attribute."""
    found = {name: getattr(kind, name) for name in names or dir(kind) if name[0] != "_"}
    return {name: arguments(v) if inspect.isfunction(v) else None for name, v in found.items()}


def flags(command):
    with contextlib.redirect_stdout(io.StringIO()) as text, contextlib.suppress(SystemExit):
        main([*command, "--help"])
    return sorted(set(re.findall(r"^  (--[a-z-]+)", text.getvalue(), re.MULTILINE)))


def public_face():
    df = loans()
    b = ww.fit(df["ltv"], df["bad"])
    evaluation = b.evaluate(df["ltv"], df["bad"], time=df["opened"])
    s = ww.screen(df, "bad", validation=df, time="opened")
    return {
        "members": {
            "woewidget": members(ww, ww.__all__),
            "datasets": members(ww.datasets, ww.datasets.__all__),
            "Binning": members(ww.Binning),
            "BinningSet": members(ww.BinningSet),
            "Evaluation": members(type(evaluation)),
            "LogitCheck": dict.fromkeys(vars(ww.logit_check(b.transform(df["ltv"]), df["bad"]))),
            "Explorer": members(ww.Explorer, ["binning", "binnings", "close"]),
            "WOETransformer": members(WOETransformer, ["fit", "transform", "set_output"]),
            "constructors": {
                "BinningSet": arguments(ww.BinningSet),
                "WOETransformer": arguments(WOETransformer),
            },
        },
        "flags": {" ".join(command): flags(command) for command in COMMANDS},
        "columns": {
            "table": list(b.table()),
            "checks": list(b.checks().index),
            "summary": list(s.summary()),
            "evaluation": list(evaluation.table()),
            "by_period": list(evaluation.by_period()),
        },
    }


def plain(frame):
    return json.loads(frame.to_json(orient="split", double_precision=15))


def described(binnings):
    return {
        name: {"table": plain(b.table()), "notes": list(b.notes), "proven": b.proven_best}
        for name, b in binnings.items()
    }


def record(folder):
    df = loans()
    s = ww.screen(df[:350], "bad", validation=df[350:], time="opened", **OPTIONS)
    # The lowest bin holds only goods, so its WOE is smoothed.
    b = ww.fit(df["ltv"], df["bad"], weight=df["weight"], cuts=[55, 90, 110])
    evaluation = b.evaluate(df["ltv"][:300], df["bad"][:300], time=df["opened"][:300])
    columns = df[["ltv", "purpose", "income"]]
    model = WOETransformer({"ltv": b}, max_bins=4).fit(columns, df["bad"])

    w = ww.explore(df, "bad", state=folder / "state.json", **OPTIONS)
    w.binning = b
    w.binning = w.binnings["purpose"].with_groups([["car", "wedding"], ["medical"]])
    drop = {"action": "keep", "key": w._session.names.index("noise"), "value": False}
    w._surface._handle_custom_msg(drop, [])

    pickled = {"binning": b, "set": s, "transformer": model, "evaluation": evaluation}
    pickled["logit_check"] = ww.logit_check(b.transform(df["ltv"]), df["bad"])
    expected = {
        "binning": described({"ltv": b, "recut": b.with_cuts([75, 101])}),
        "set": described(s),
        "summary": plain(s.summary()),
        "transformer": plain(pd.DataFrame(model.transform(columns[:40]))),
        "evaluation": [plain(evaluation.table()), plain(evaluation.by_period())],
        "logit_check": vars(pickled["logit_check"]),
        "state": described(w.binnings),
        "kept": w.binnings.kept,
        "default_bins": described(ww.screen(ww.datasets.loans(), "bad")),
    }
    for name, value in pickled.items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(value, protocol=4))
    for name, value in (("expected", expected), ("public", public_face())):
        lines = (f"{json.dumps(key)}: {json.dumps(item)}" for key, item in value.items())
        (folder / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    Path(sys.argv[1]).mkdir(parents=True)
    record(Path(sys.argv[1]))
