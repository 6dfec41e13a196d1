"""Any actions, from one widget or two, with restarts between them. WOEWIDGET_RUNS sets how many."""

import os
import re
import shutil
import tempfile
from itertools import count
from pathlib import Path

import numpy as np
import pandas as pd
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule

import woewidget as ww
from tests.ui.driver import page_of, send, sent
from tests.ui.test_page_figures import in_python, on_page
from woewidget.storage.record import same_bins
from woewidget.storage.state import StateFile
from woewidget.ui.state import drafts


def simulated():
    rng, size = np.random.default_rng(0), 500
    risk = rng.normal(size=size)
    steps = (risk * 1.5 + rng.normal(size=size) + 3).clip(0, 5).astype(int)
    narrow = (risk + rng.normal(0, 0.3, size)).round(1).astype("float32")
    return pd.DataFrame(
        {
            "score": pd.Series((risk * 8 + 50).round())
            .mask(rng.random(size) < 0.08, 999)
            .mask(rng.random(size) < 0.08),
            "narrow": narrow,
            "grade": pd.Series(np.array(["A", "B", "C", "D", "Missing", "x, y"])[steps]).mask(
                rng.random(size) < 0.06
            ),
            "bad": rng.random(size) < 1 / (1 + np.exp(1 - risk)),
        }
    )


DF = simulated()
OPTIONS = [{}, {}, {"tidy": True}, {"max_bins": 3}, {"woe": "bad/good"}, {"special": [999]}]
SLOT, NUMBER = st.integers(0, 1), st.integers(0, 59)
EDITS = (
    *("add", "move", "remove", "lock", "split_bin", "merge_bins", "merge", "set_woe", "move_level"),
    *("add_codes", "remove_code", "type", "order", "order_by_hand", "adopt", "round", "reset"),
    *("add", "move", "merge"),
)


def details(w, action, number):
    """What a page could send for that action, or None if it offers no such control."""
    variable, axis = sent(w, "variable"), sent(w, "axis")
    cuts, codes, levels = variable["cuts"], variable["codes"], axis["levels"]
    rows, stops = len(w.binning.table()), axis["stops"]["values"]

    def one(options):
        return options[number % len(options)]

    if action == "add":
        return stops and {"to": one(stops)}
    if action == "move":
        return cuts and stops and {"cut": one(cuts), "to": stops[number * 7 % len(stops)]}
    if action in ("remove", "lock"):
        return cuts and {"cut": one(cuts)}
    if action == "merge":
        hosts = ["", "nearest", "worst", *map(str, range(rows))]
        return codes and {"code": number // 7 % len(codes), "value": one(hosts)}
    if action == "move_level":
        return levels and {"level": one(levels), "group": number // 7 % (len(cuts) + 2)}
    if action == "remove_code":
        return codes and {"value": one(codes)["short"]}
    if action in ("order", "order_by_hand"):
        return levels and {"value": one(["natural", ""])}
    return {
        "split_bin": {"bin": number % rows},
        "merge_bins": {"first": number % rows, "last": number % rows + 1},
        "set_woe": {"bin": number % rows, "value": one(["0.5", "-2", "", "0", "1"])},
        "add_codes": {"values": [one(levels or ["999", "0.1", "50"])]},
        "type": {"value": one(["numeric", "categorical"])},
        "adopt": {"method": one(["optimal", "quantile", "isotonic"])},
    }.get(action, {"value": None})


def state(w):
    s = w.binnings
    return {name: (s[name], name in s.kept, own.reviewed) for name, own in s._about.entries.items()}


def said_in(s):
    history = s.history()
    return " ".join([*history["comment"], *history["reason"]])


class Editors(RuleBasedStateMachine):
    @initialize(with_file=st.sampled_from([True, True, False]), options=st.sampled_from(OPTIONS))
    def open_two(self, with_file, options):
        drafts._KEPT.clear()
        self.folder, self.numbers, self.typed = Path(tempfile.mkdtemp()), count(), []
        self.path = self.folder / "bins.json" if with_file else None
        self.widgets = [self.opened(options), self.opened(options)]

    def opened(self, options):
        return ww.explore(DF, "bad", state=self.path, progress=False, **options)

    def saved(self):
        if self.path is None:
            return {}
        (file := StateFile(self.path)).refresh()
        return file.work

    def act(self, slot, action, changes=(), **message):
        """Send one message, and check all that must hold after any. Returns any refusal."""
        w = self.widgets[slot]
        before, file, seen = state(w), self.saved(), dict(w._session.autosave.bases)
        send(w, action, **message)
        status, after = sent(w, "status"), state(w)
        assert not re.match(r"\w+(Error|Exception)\b", status["problem"]), status["problem"]

        # The screen, the results and the Code view agree.
        shown, wanted = on_page(page_of(w)), in_python(w)
        assert all(map(str.startswith, shown.pop("rows"), wanted.pop("rows")))  # before any points
        assert shown == wanted and w.binning == w.binnings[w.binning.name]
        assert eval(w.binning.to_code(), {"ww": ww, "df": DF}).table().equals(w.binning.table())

        # Bins change only where the action was aimed, or with a word.
        moved = {name for name in before if before[name][0] != after[name][0]} - {*changes}
        assert not moved or status["news"] or status["problem"] or status["saveError"]

        # Saved bins are replaced only by a widget that had taken them up, or was asked.
        now = self.saved()
        for name, work in file.items():
            if work.edited and not same_bins(work.chosen, now[name].chosen):
                known = name in seen and seen[name].theirs
                assert action == "keep_mine" or (known and same_bins(known.chosen, work.chosen))
            assert {c.when for c in work.entry.history} <= {c.when for c in now[name].entry.history}

        # A widget that reports no fault has its work in the file.
        touched = w._session.autosave.touched.keys() & after.keys()
        for name in touched if self.path and not status["saveError"] else ():
            entry, work = w._session.study.entries[name], now[name]
            assert {c.when for c in entry.history if c.comment} <= {
                c.when for c in work.entry.history
            }
            if name in changes and before[name] != after[name]:
                assert same_bins(work.entry.bins, entry.bins)
                assert (work.entry.keep, work.entry.reviewed) == (entry.keep, entry.reviewed)
        return status["problem"]

    def retraced(self, slot, action, **message):
        """Act on the open variable. If no other's work came in, Undo and Redo must retrace it."""
        w = self.widgets[slot]
        send(w, "dismiss")
        name, before, steps = w.binning.name, state(w), len(w._session.journal.done)
        bases = dict(w._session.autosave.bases)
        theirs = self.saved().get(name)
        alone = theirs is None or (
            name in bases
            and bases[name].theirs
            and len(bases[name].theirs.entry.history) == len(theirs.entry.history)
        )
        # In a conflict, an edit that goes back to where it began gives way to the other's bins.
        alone = alone and name not in w._session.autosave.conflicts
        refusal = self.act(slot, action, [name], **message)
        after = state(w)
        if alone and refusal:
            assert after == before
        if alone and after != before:
            assert len(w._session.journal.done) == steps + 1
            for step, expected in (("undo", before), ("redo", after)):
                self.act(slot, step, [name])
                assert state(w) == expected
        return alone and not refusal

    @rule(slot=SLOT, key=st.integers(0, 2))
    def open_variable(self, slot, key):
        self.act(slot, "open", key=key)

    @rule(
        slot=SLOT, edits=st.lists(st.tuples(st.sampled_from(EDITS), NUMBER), min_size=1, max_size=4)
    )
    def edit(self, slot, edits):
        w = self.widgets[slot]
        for action, number in edits:
            send(w, "dismiss")
            if (message := details(w, action, number)) and self.retraced(slot, action, **message):
                cuts = sent(w, "variable")["cuts"]
                if action in ("add", "move"):
                    assert message["to"] in cuts
                assert action != "remove" or message["cut"] not in cuts

    @rule(slot=SLOT, key=st.integers(0, 2), numbers=st.lists(NUMBER, min_size=2, max_size=4))
    def race(self, slot, key, numbers):
        """The two take turns on one variable, and neither looks at the file before it acts."""
        for w in self.widgets:
            send(w, "open", key=w._session.names.index(DF.columns[key]))
        for turn, number in enumerate(numbers):
            w, action = self.widgets[(slot + turn) % 2], EDITS[number % len(EDITS)]
            if message := details(w, action, number):
                self.act((slot + turn) % 2, action, [DF.columns[key]], **message)

    @rule(slot=SLOT, action=st.sampled_from(["keep", "review"]), value=st.booleans())
    def mark(self, slot, action, value):
        key = sent(w := self.widgets[slot], "variable")["key"]
        if self.retraced(slot, action, key=key, value=value):
            assert (
                sent(w, "variable")["judged"]["keep" if action == "keep" else "reviewed"] == value
            )

    @rule(slot=SLOT, number=NUMBER)
    def comment(self, slot, number):
        w, word = self.widgets[slot], f"word{next(self.numbers)}."
        send(w, "dismiss")
        free = [n for n, change in enumerate(w._session.entry.history) if not change.comment]
        change = free[number % len(free)] if free and number % 2 else None
        self.typed.append(word)
        self.act(slot, "comment", key=sent(w, "variable")["key"], value=word, change=change)
        assert word in said_in(w.binnings)

    @rule(slot=SLOT)
    def vouch(self, slot):
        self.typed.append(word := f"word{next(self.numbers)}.")
        self.act(slot, "vouch", key=sent(self.widgets[slot], "variable")["key"], reason=word)

    @rule(slot=SLOT, change=st.sampled_from(["keep", "drop", "review", "round", "rebin", "tidy"]))
    def change_all(self, slot, change):
        action = "tidy" if change == "tidy" else "change_many"
        self.act(slot, action, DF.columns, change=change, keys=[0, 1, 2])

    @rule(slot=SLOT, action=st.sampled_from(["model_on", "model_on", "model_off"]))
    def model(self, slot, action):
        """The card on screen is always made of the bins on screen."""
        self.act(slot, action)
        w = self.widgets[slot]
        for name, rows in w.scorecard.points().groupby("variable") if w.scorecard else ():
            assert rows["woe"].tolist() == w.binnings[name].table()["woe"].tolist()

    @rule(slot=SLOT)
    def repair(self, slot):
        w = self.widgets[slot]
        send(w, "show", panels={"repair": 1})
        promised = sent(w, "panels")["repair"]
        if promised and promised.get("cuts") and self.retraced(slot, "repair"):
            assert w.binning.iv == promised["iv"] and not w.binning._bins.trend.breaks

    @rule(slot=SLOT, number=NUMBER)
    def accept(self, slot, number):
        w = self.widgets[slot]
        send(w, "show", panels={"suggestions": 9})
        rows = sent(w, "panels")["suggestions"]["rows"]
        send(w, "show", panels={})
        if rows:
            row = rows[number % len(rows)]
            self.act(slot, "open", key=row["key"])
            if self.retraced(slot, "accept", key=row["key"], suggestion=row["action"]):
                done = [c for c in w._session.entry.history if c.action == row["action"]]
                assert row["reason"].endswith(done[-1].reason)
                assert row["iv_after"] == w.binning.iv * w._session.entry.keep

    @rule(
        slot=SLOT, action=st.sampled_from(["undo", "redo", "restore", "keep_mine", "take_theirs"])
    )
    def press(self, slot, action):
        self.act(slot, action, DF.columns if action == "take_theirs" else ())

    @rule(slot=SLOT, options=st.sampled_from(OPTIONS), restores=st.booleans())
    def run_the_cell_again(self, slot, options, restores):
        self.widgets[slot] = self.opened(options)
        self.act(slot, "restore" if restores else "dismiss")

    @rule(writable=st.booleans())
    def protect_the_file(self, writable):
        if self.path and self.path.exists():
            self.path.chmod(0o644 if writable else 0o444)

    def teardown(self):
        """Every comment comes back in a new editor, from the file or by Restore."""
        if not hasattr(self, "widgets"):
            return
        self.protect_the_file(True)
        send(w := self.opened({}), "restore")
        for _ in range(50):
            send(w, "keep_mine")
            send(w, "restore")
            if not sent(w, "status")["saveError"]:
                break
        said = said_in(w.binnings)
        shutil.rmtree(self.folder)
        assert [word for word in self.typed if word not in said] == []


TestAnySequence = Editors.TestCase
TestAnySequence.settings = settings(
    max_examples=int(os.environ.get("WOEWIDGET_RUNS", "8")),
    stateful_step_count=20,
    suppress_health_check=list(HealthCheck),
    report_multiple_bugs=False,
    phases=["generate", *["shrink"] * ("WOEWIDGET_SHRINK" in os.environ)],
)
