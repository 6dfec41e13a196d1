"""Drive an explorer with no browser: by bare messages, or through its own page, run in Node."""

import atexit
import json
import re
import shutil
import subprocess
from contextlib import contextmanager
from functools import cache
from itertools import count

import woewidget as ww
from tests.support import ROOT, missing_here

TRAITS = ("axis", "variable", "status", "panels", "rows", "changed_rows", "drag", "acks", "tasks")
PARTS = {
    "head": ".ww-headline, .ww-head",
    "bar": ".ww-tools, .ww-news",
    "panel": ".ww-panel",
    "notes": ".ww-notes",
    "message": ".ww-alert > span",
    "model": ".ww-model",
    "suggestions": ".ww-suggestions",
}


def sent(w, trait):
    """One of the payloads that the page has."""
    return json.loads(getattr(w._surface, trait))


def send(w, action, **details):
    """Deliver a message, and return what went wrong with it or with saving it."""
    message = {"action": action, "view": "test", "seq": 1, "variable": sent(w, "variable")["key"]}
    w._surface._handle_custom_msg(message | details, [])
    status = sent(w, "status")
    return status["problem"] + status["saveError"]


def do(w, action, **details):
    problem = send(w, action, **details)
    assert not problem, problem


def show(w, name):
    do(w, "open", key=w._session.names.index(name))


@cache
def node():
    program = shutil.which("node", path=f"{ROOT}/.venv/bin") or shutil.which("node")
    if program is None or not (ROOT / "node_modules" / "preact").exists():
        missing_here("Node or its packages are not installed; `make test` installs them")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "encoding": "utf-8"}
    process = subprocess.Popen([program, ROOT / "tests" / "js" / "page-server.mjs"], **pipes)
    atexit.register(process.communicate)
    return process


def ask_node(**request):
    process = node()
    print(json.dumps(request), file=process.stdin, flush=True)
    reply = json.loads(process.stdout.readline())
    assert "error" not in reply, reply["error"]
    return reply


def content_of(html):
    """The data in a page that has no kernel."""
    return json.loads(re.search(r'<script type="application/json">(.*?)</script>', html)[1])


class Page:
    """The widget's real scripts, joined to its kernel side."""

    numbers = count()

    def __init__(self, w):
        self.surface, self.id, self.known, self.queue = w._surface, next(self.numbers), {}, None
        self.run("")

    def run(self, code):
        """Run statements in which `page` and `editing` are at hand, and deliver what they send."""
        traits = {name: getattr(self.surface, name) for name in TRAITS}
        changed = {name: text for name, text in traits.items() if self.known.get(name) != text}
        self.known, reply = traits, ask_node(id=self.id, traits=changed, code=code)
        if self.queue is None:
            self._deliver(reply["messages"])
        else:
            self.queue += reply["messages"]
        return reply["value"]

    def _deliver(self, messages):
        for message in messages:
            self.surface._handle_custom_msg(message, [])
            self.run("")

    @contextmanager
    def kernel_busy(self):
        """The kernel hears nothing until the end of the block."""
        self.run("")
        self.queue = []
        yield
        waiting, self.queue = self.queue, None
        self._deliver(waiting)

    def value(self, expression):
        return self.run(f"return {expression}")

    def set(self, **changes):
        self.run(f"page.set({json.dumps(changes)})")
        return self

    def drag(self, index, to):
        """Take a cut to a stop, and let go."""
        self.run(
            f"editing.grab({index}, {{}});"
            f"editing.stops.filter((stop) => stop.value === {to!r}).forEach(({{ value }}) => {{"
            f"  const from = editing.stops.indexOf(editing.cuts[{index}]);"
            "  const steps = editing.stops.findIndex((stop) => stop.value === value) - from;"
            f"  if (steps) editing.step({index}, steps, false);"
            "});"
            "editing.release(true)"
        )
        assert self.cuts[index] == to or self.queue is None

    @property
    def cuts(self):
        return self.value("editing.cuts.map((cut) => cut.value)")

    @property
    def stops(self):
        return self.value("editing.stops.map((stop) => stop.value)")

    def soup(self):
        from bs4 import BeautifulSoup

        return BeautifulSoup(self.value("html()"), "html.parser")

    def texts(self, selector, soup=None):
        found = (soup or self.soup()).select(PARTS.get(selector, selector))
        return [" ".join(part.get_text(" ").split()) for part in found]

    def text(self, selector, soup=None):
        return " ".join(self.texts(selector, soup))


class Standalone(Page):
    """The same scripts with no kernel, on the data of a file or of a saved output."""

    def __init__(self, html):
        self.id, self.queue = next(self.numbers), None
        ask_node(id=self.id, traits={}, content=content_of(html), code="")

    def run(self, code):
        return ask_node(id=self.id, traits={}, code=code)["value"]

    def send(self, action, **details):
        """Returns why it was refused, if it was."""
        self.run(f"page.send({json.dumps({'action': action, **details})})")
        return self.value("page.status.problem")

    def pasted(self, df):
        """The bins that the Code tab's call gives."""
        return eval(self.value("page.panels.code"), {"ww": ww, "df": df})


def page_of(w):
    """The one page that tests look at a widget through."""
    if "_test_page" not in vars(w):
        w._test_page = Page(w)
    return w._test_page


def text(w, part):
    return page_of(w).text(part)


def look(w, **changes):
    """Open a tab, a menu or a screen."""
    return page_of(w).set(**changes)
