"""Every example in the manual runs and prints what is shown, and every link leads somewhere."""

import logging
import re

import pytest

from docs import figures
from docs.outputs import PAGES, ROOT, run_page
from tests.docs.pages import ran, read, short_name

each_page = pytest.mark.parametrize("page", PAGES, ids=short_name)


def prose(page):
    return re.sub(r"```.*?```", "", read(page), flags=re.DOTALL)


def links(page):
    """The file and the anchor of each link within the repository."""
    found = re.findall(r"]\((?!https?:)([^)#]*)#?([^)]*)\)", re.sub(r"`[^`\n]*`", "", prose(page)))
    return [((page.parent / file).resolve() if file else page, anchor) for file, anchor in found]


def anchors(page):
    """As GitHub makes them from headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.fixture(autouse=True)
def logging_as_it_was():
    """One example logs to a file, in a folder that is gone afterwards."""
    yield
    logging.getLogger("woewidget").handlers.clear()
    logging.getLogger("woewidget").setLevel(logging.NOTSET)


@each_page
def test_examples_print_what_is_shown(page):
    # By words, since versions of pandas pad their columns differently.
    shown, printed = (
        [line.split() for line in text.splitlines()] for text in (read(page), ran(page)[0])
    )
    assert printed == shown, "run: python -m docs.outputs"


def test_a_stale_result_is_replaced(tmp_path):
    page = tmp_path / "page.md"
    example = "```python\nx = 2\n```\n\n```python\nprint(x)\nx + 1\n```\n\n```text\n{}\n```\n"
    page.write_text(example.format("stale"))
    assert run_page(page)[0] == example.format("2\n3")


@each_page
def test_links_lead_somewhere(page):
    assert [file for file, _ in links(page) if not file.exists()] == []
    assert [link for link in links(page) if link[1] and link[1] not in anchors(link[0])] == []


def test_the_index_lists_every_page():
    index = ROOT / "docs/README.md"
    assert set(PAGES) - {file for file, _ in links(index)} == {ROOT / "README.md", index}


def test_every_picture_is_shown():
    shown = {file for page in PAGES for file, _ in links(page)}
    assert set((ROOT / "docs/images").iterdir()) - shown == set()


@pytest.mark.parametrize(("name", "draw"), figures.PICTURES)
def test_pictures_can_be_redrawn_from_the_page_that_shows_them(name, draw):
    page = ROOT / f"docs/concepts/{name}.md"
    assert (ROOT / f"docs/images/{draw.__name__}.png", "") in links(page)
    assert all(axes.has_data() for axes in figures.drawn(draw, ran(page)[1]).axes)
