"""The manual's pages, each run once for all the tests that read it."""

from functools import cache
from types import SimpleNamespace

from docs.outputs import ROOT, run_page

ran = cache(run_page)


def read(path):
    return path.read_text(encoding="utf-8")


def short_name(path):
    return path.relative_to(ROOT).as_posix()


class Page(SimpleNamespace):
    """The names that a page's examples define, and a way to hold its sentences to them."""

    def __init__(self, name):
        self.path = ROOT / "docs" / f"{name}.md"
        super().__init__(**ran(self.path)[1])

    def says(self, *phrases):
        text = read(self.path).replace("−", "-")
        assert [phrase for phrase in phrases if phrase not in text] == []
