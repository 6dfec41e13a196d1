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
import warnings
from pathlib import Path

import pandas as pd

import woewidget as ww
from woewidget.cli import main
from woewidget.sklearn import ScorecardClassifier, WOETransformer

COMMANDS = ((), ("screen",), ("scorecard",), ("examples",))
CLASSIFIED = ["bureau_score", "ltv", "purpose", "income"]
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
    card = ww.fit_scorecard(s, df, variables=["ltv"])
    scored = card.evaluate(df)
    classifier = ["fit", "predict", "predict_proba", "decision_function"]
    return {
        "members": {
            "woewidget": members(ww, ww.__all__),
            "datasets": members(ww.datasets, ww.datasets.__all__),
            "Binning": members(ww.Binning),
            "BinningSet": members(ww.BinningSet),
            "Evaluation": members(type(evaluation)),
            "LogitCheck": dict.fromkeys(vars(ww.logit_check(b.transform(df["ltv"]), df["bad"]))),
            "Explorer": members(ww.Explorer, ["binning", "binnings", "scorecard", "close"]),
            "Scorecard": members(ww.Scorecard),
            "ScoreEvaluation": members(ww.ScoreEvaluation),
            "ScorecardClassifier": members(ScorecardClassifier, classifier),
            "WOETransformer": members(WOETransformer, ["fit", "transform", "set_output"]),
            "constructors": {
                "BinningSet": arguments(ww.BinningSet),
                "WOETransformer": arguments(WOETransformer),
                "ScorecardClassifier": arguments(ScorecardClassifier),
            },
        },
        "flags": {" ".join(command): flags(command) for command in COMMANDS},
        "columns": {
            "table": list(b.table()),
            "checks": list(b.checks().index),
            "summary": list(s.summary()),
            "evaluation": list(evaluation.table()),
            "by_period": list(evaluation.by_period()),
            "history": list(s.history()),
            "suggestions": list(s.suggestions()),
            **{name: list(getattr(card, name)()) for name in ("points", "coefficients", "steps")},
            **{name: list(getattr(scored, name)()) for name in ("gains", "calibration", "drift")},
        },
    }


def plain(frame):
    return json.loads(frame.to_json(orient="split", double_precision=15, date_format="iso"))


def described(binnings):
    return {
        name: {"table": plain(b.table()), "notes": list(b.notes), "proven": b.proven_best}
        for name, b in binnings.items()
    }


def screenings():
    """What `screen` finds today, with and without its suggestions."""
    df = ww.datasets.loans(4_000, seed=2).drop(columns="weight")
    df = df.assign(twin=df["ltv"] * 2 + df["noise"], id=range(len(df)), late=df["bad"] * df["age"])
    train, test = df[:3_000], df[3_000:]
    return {
        "plain": ww.screen(train, "bad"),
        "tidy": ww.screen(train, "bad", validation=test, time="opened", tidy=True),
    }


def card_rows():
    """Rows to fit cards on, some with no outcome, and rows to score, some with unseen values."""
    df = ww.datasets.loans(3_000, seed=3)
    train, test = df[:2_400], df[2_400:]
    purpose = test["purpose"].astype(object).mask(test.index % 7 == 0, "boat")
    test = test.assign(purpose=purpose, ltv=test["ltv"].mask(test.index % 11 == 0))
    return train.assign(bad=train["bad"].mask(train.index % 50 == 0)), test


def cards():
    """One card for each way of choosing variables, as `fit_scorecard` gives them today."""
    train, _ = card_rows()
    unweighted = train.drop(columns="weight")
    tidy, edited = ww.screen(unweighted, "bad", tidy=True), ww.screen(train, "bad", **OPTIONS)
    given = ["bureau_score", "age", "ltv", "months_at_job", "purpose", "opened"]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ww.WoeWarning)
        return {
            "selected": ww.fit_scorecard(tidy, unweighted),
            "oversampled": ww.fit_scorecard(
                tidy, unweighted, select="marginal_iv", force=["age"], population_bad_rate=0.04
            ),
            "given": ww.fit_scorecard(edited, train, variables=given, points=500, odds=20, pdo=35),
        }


def card_results(card):
    """Each result of a card as a frame, by name."""
    _, test = card_rows()
    found = {name: getattr(card, name)() for name in ("points", "coefficients", "steps")}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ww.WoeWarning)
        for unseen in ("neutral", "worst"):
            rows = [card.score(test[:25], unseen), card.probability(test[:25], unseen)]
            found[unseen] = pd.concat([*rows, card.reasons(test[:25], 2, unseen)], axis=1)
        return found | evaluation_results(card.evaluate(test))


def evaluation_results(found):
    return {
        "figures": pd.DataFrame([{"gini": found.gini, "ks": found.ks, "psi": found.psi}]),
        "gains": found.gains(range(400, 700, 25)),
        "calibration": found.calibration(),
        "drift": found.drift(),
    }


def set_results(s):
    return {"summary": s.summary(), "history": s.history()}


def each_plain(frames):
    return {name: plain(frame) for name, frame in frames.items()}


def edited_in_the_widget(state, b):
    """A state file with edits, a drop, a review, a comment and a model's choices."""
    w = ww.explore(loans(), "bad", state=state, **OPTIONS)
    w.binning = b
    w.binning = w.binnings["purpose"].with_groups([["car", "wedding"], ["medical"]])
    key = w._session.names.index
    for message in (
        {"action": "keep", "key": key("noise"), "value": False},
        {"action": "review", "key": key("ltv"), "value": True},
        {"action": "comment", "key": key("ltv"), "value": "Policy cuts, « agreed »"},
        {"action": "model_on"},
        {"action": "model_add", "key": key("purpose")},
        {"action": "scaling", "name": "pdo", "value": "40"},
        {"action": "scaling", "name": "rate", "value": "5"},
        {"action": "cutoff", "value": 540},
    ):
        w._surface._handle_custom_msg(message, [])
    return w


def record(folder):
    df = loans()
    s = ww.screen(df[:350], "bad", validation=df[350:], time="opened", **OPTIONS)
    # The lowest bin holds only goods, so its WOE is smoothed.
    b = ww.fit(df["ltv"], df["bad"], weight=df["weight"], cuts=[55, 90, 110])
    evaluation = b.evaluate(df["ltv"][:300], df["bad"][:300], time=df["opened"][:300])
    columns = df[["ltv", "purpose", "income"]]
    model = WOETransformer({"ltv": b}, max_bins=4).fit(columns, df["bad"])

    classifier = ScorecardClassifier(max_bins=4, pdo=30).fit(df[CLASSIFIED], df["bad"])
    w, fitted = edited_in_the_widget(folder / "state.json", b), cards()
    scored = fitted["selected"].evaluate(card_rows()[1])

    saved = {"binning": b, "set": s} | {f"card_{name}": card for name, card in fitted.items()}
    pickled = saved | {"transformer": model, "evaluation": evaluation}
    pickled |= {"classifier": classifier, "score_evaluation": scored}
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
        "classifier": plain(pd.DataFrame(classifier.predict_proba(df[CLASSIFIED][:40]))),
        "state_history": plain(w.binnings.history()),
        "state_points": plain(w.scorecard.points()),
        "screenings": {name: each_plain(set_results(s)) for name, s in screenings().items()},
        "cards": {name: each_plain(card_results(card)) for name, card in fitted.items()},
        "card_notes": {name: card.notes for name, card in fitted.items()},
    }
    for name, value in saved.items():
        value.save(folder / f"{name}.json")
    (folder / ".state.json.lock").unlink(missing_ok=True)
    for name, value in pickled.items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(value, protocol=4))
    for name, value in (("expected", expected), ("public", public_face())):
        lines = (f"{json.dumps(key)}: {json.dumps(item)}" for key, item in value.items())
        (folder / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    Path(sys.argv[1]).mkdir(parents=True)
    record(Path(sys.argv[1]))
