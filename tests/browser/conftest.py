import re
from contextlib import ExitStack

import pytest

from tests.browser.lab import Notebook, Server, chromium
from tests.browser.simulated import stepped


@pytest.fixture(scope="package")
def lab(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("lab")) as server, chromium() as browser:
        yield server, browser


@pytest.fixture
def notebook(lab):
    """Open a notebook of these cells. No error may reach the page from this package's script."""
    with ExitStack() as stack:
        pages = []

        def opened(*cells, **options):
            cells = [f"import woewidget as ww\n{cells[0]}", *cells[1:]]
            pages.append(stack.enter_context(Notebook(*lab, cells, **options)))
            return pages[-1].ready()

        yield opened
        assert [error for page in pages for error in page.errors if "blob:" in error] == []
        # The browser words a drawing's faults so. Other errors in the console are JupyterLab's own.
        assert [text for page in pages for text in page.logged if "> attribute" in text] == []


@pytest.fixture
def visit(lab):
    """Open an address or a file. Nothing else can be fetched, and no script may fail."""
    contexts, errors = [], []

    def opened(address, width=1366, height=900, **options):
        address = address if isinstance(address, str) else address.as_uri()
        contexts.append(lab[1].new_context(viewport={"width": width, "height": height}, **options))
        page = contexts[-1].new_page()
        page.outside = []

        def refuse(route):
            page.outside.append(route.request.url)
            route.abort()

        page.route(re.compile(r"^https?://(?!127\.0\.0\.1:)"), refuse)
        page.on("pageerror", lambda error: errors.append(error.stack or str(error)))
        page.on("console", lambda said: "> attribute" in said.text and errors.append(said.text))
        page.goto(address)
        return page

    yield opened
    for context in contexts:
        context.close()
    assert errors == []


@pytest.fixture
def scores(notebook, tmp_path):
    """Open the editor on the simulated bureau score."""
    stepped().to_csv(path := tmp_path / "stepped.csv", index=False)

    def opened(*more, options="", **page):
        read = f"df = ww.read_table({str(path)!r})"
        return notebook(
            f'{read}\nw = ww.explore(df, "bad", column="bureau_score", {options})\nw', *more, **page
        )

    return opened
