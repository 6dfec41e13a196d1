"""Other browsers and hosts than Chromium with JupyterLab."""

import io
import secrets

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.browser.hosts import firefox, voila, write_notebook
from tests.browser.lab import centre
from tests.browser.simulated import OPENING, stepped
from tests.support import ROOT, pandas_table

WHITE = (255, 255, 255)
#: What WebKit asks when a drag strays over text.
MAY_SELECT = "document.body.dispatchEvent(new Event('selectstart', {cancelable: true}))"


def iv_at(cuts):
    df = stepped()
    return f"{pandas_table(df['bureau_score'], df['bad'], cuts)['iv'].sum():.4f}"


def editor_cell(folder):
    """The editor, and a label by which the kernel tells the page its own cuts."""
    stepped().to_csv(path := folder / "stepped.csv", index=False)
    return f"""import ipywidgets, woewidget as ww
w = ww.explore(ww.read_table({str(path)!r}), "bad", column="bureau_score")
told = ipywidgets.Label().add_class("told")
ipywidgets.dlink((w, "binning"), (told, "value"), lambda binning: str(list(binning.cuts)))
display(told)
w"""


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    folder = tmp_path_factory.mktemp("voila")
    with voila(folder, editor_cell(folder)) as address:
        yield address


@pytest.fixture(scope="module")
def page(lab, app):
    """Voilà's page, on a system that prefers dark."""
    context = lab[1].new_context(viewport={"width": 1400, "height": 1100}, color_scheme="dark")
    page = context.new_page()
    page.goto(app)
    expect(page.locator(".ww-figure path.line").first).to_be_attached(timeout=90_000)
    yield page
    context.close()


def test_a_drag_in_voila(page):
    handle, iv = page.get_by_role("slider").nth(2), page.get_by_test_id("iv")
    expect(iv).to_have_text(iv_at(OPENING))
    x, y = centre(handle)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x - 60, y, steps=6)
    cut = float(handle.get_attribute("aria-valuenow"))
    assert 662 < cut < 699
    cuts = [632.0, 662.0, cut, 723.0, 761.0]
    expect(iv).to_have_text(iv_at(cuts))
    assert not page.evaluate(MAY_SELECT)
    page.mouse.up()
    assert page.evaluate(MAY_SELECT)
    expect(page.locator(".told")).to_have_text(str(cuts))
    expect(page.get_by_test_id("kernel")).to_be_empty()
    expect(page.locator(".ww-stand-in")).to_be_hidden()


@pytest.mark.filterwarnings("ignore:::marionette_driver", "ignore:::moz")
def test_a_drag_in_firefox(lab, tmp_path):
    server, name = lab[0], f"{secrets.token_hex(4)}.ipynb"
    write_notebook(server.folder / "work" / name, editor_cell(tmp_path))
    with firefox(tmp_path) as driver:
        from marionette_driver import Wait

        def value(script):
            return driver.execute_script(f"return {script}", sandbox=None)

        def wait(script, wanted=True):
            Wait(driver, timeout=90).until(lambda _: value(script) == wanted, message=script)

        def text(selector):
            return f"document.querySelector('{selector}')?.textContent"

        driver.navigate(f"{server.url}/lab/workspaces/firefox/tree/{name}?token={server.token}")
        kernel = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
        wait(f"{kernel}?.status === 'idle' && !document.querySelector('#jupyterlab-splash')")
        value("void jupyterapp.commands.execute('notebook:run-all-cells')")
        wait(text("[data-testid=iv]"), iv_at(OPENING))
        wait("document.querySelector('.ww-figure path.line')?.getBBox().width > 300")

        handle = driver.find_elements("css selector", "[role=slider]")[2]
        mouse = driver.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})
        mouse.pointer_move(0, 0, origin=handle).pointer_down()
        # The pointer strays below the chart, over the table's text.
        mouse.pointer_move(-50, 300, duration=200, origin="pointer").perform()
        cut = float(handle.get_attribute("aria-valuenow"))
        assert 662 < cut < 699
        cuts = [632.0, 662.0, cut, 723.0, 761.0]
        wait(text("[data-testid=iv]"), iv_at(cuts))
        driver.actions.release()
        wait(text(".told"), str(cuts))
        assert value("String(getSelection())") == ""
        server.api(f"kernels/{value(f'{kernel}.id')}", "DELETE")


def colours(locator):
    """The commonest colour on screen, and the lightness of the darkest and of the lightest."""
    picture = Image.open(io.BytesIO(locator.screenshot())).convert("RGB")
    return max(picture.getcolors(1 << 24))[1], *picture.convert("L").getextrema()


BARE = "body, body :has(.woewidget):not(.cell-output-ipywidget-background) { background: none !important }"
NO_JUPYTER = (
    "html, body { --jp-layout-color0: initial !important; --jp-ui-font-color0: initial !important }"
)
# Imitations. The widget libraries of VS Code and Colab leave Jupyter's variables defined, and light.
HOSTS = {
    "a light page on a dark system": (f"{NO_JUPYTER} {BARE}", WHITE),
    "a dark page": (f"{NO_JUPYTER} {BARE} html {{ background: #202830 }}", (32, 40, 48)),
    "a dark page with light variables": (f"{BARE} html {{ background: #202830 }}", (32, 40, 48)),
    "a page that follows the system": (f"{BARE} html {{ color-scheme: light dark }}", (18, 18, 18)),
    "Colab": (f"{BARE} html {{ --colab-primary-surface-color: #383838 }}", (56, 56, 56)),
    "VS Code": (
        f"{BARE} html {{ --vscode-editor-background: #1f1f1f }}"
        ".cell-output-ipywidget-background { background: white !important }",
        (31, 31, 31),
    ),
}


@pytest.mark.parametrize("host", HOSTS)
def test_the_colours_are_the_hosts(page, host):
    css, background = HOSTS[host]
    widget = page.locator(".woewidget")
    widget.evaluate("root => root.parentElement.className = 'cell-output-ipywidget-background'")
    sheet = page.add_style_tag(content=css)
    try:
        for part in (
            widget.locator(".ww-figure"),
            widget.get_by_test_id("iv"),
            widget.get_by_test_id("table"),
        ):
            commonest, darkest, lightest = colours(part)
            assert commonest == background
            assert lightest - darkest > 170
    finally:
        sheet.evaluate("sheet => sheet.remove()")
    assert colours(widget)[0] == WHITE


def test_the_classic_notebooks_rule_leaves_the_strip_alone(page):
    page.evaluate(
        "document.querySelector('.woewidget').closest('.jp-Cell').classList.add('output_area')"
    )
    page.add_style_tag(content="div.output_area svg { max-width: 100%; height: auto }")
    page.locator(".woewidget").get_by_role("slider").first.focus()
    strip = page.locator(".ww-strip")
    assert strip.locator("svg").first.bounding_box()["height"] == strip.bounding_box()["height"]


def test_a_download_can_be_caught_on_the_body(page):
    """VS Code takes the click there, and fetches the link itself."""
    page.evaluate(
        """() => { window.caught = new Promise((resolve) =>
            document.body.addEventListener("click", (event) => {
                if (!event.view || !event.target.href?.startsWith("blob:")) return;
                event.preventDefault();
                fetch(event.target.href).then((reply) => reply.text()).then(resolve);
            })).then((text) => window.file = text) }"""
    )
    page.get_by_role("button", name="Export", exact=True).click()
    page.get_by_role("button", name="SVG picture").click()
    assert "bureau_score" in page.wait_for_function("window.file").json_value()


def test_a_frame_for_outputs_offers_no_full_window(page):
    """As in VS Code and Colab. Only this script goes into the frame, with no Jupyter around it."""
    expect(page.get_by_role("button", name="Full window")).to_be_visible()
    page.evaluate("document.body.append(document.createElement('iframe'))")
    offered = """async (source) => {
        const { canFillWindow } = await import(URL.createObjectURL(new Blob([source], {type: "text/javascript"})));
        return canFillWindow();
    }"""
    frame = page.locator("iframe").element_handle().content_frame()
    source = (ROOT / "js" / "src" / "host" / "full-window.js").read_text()
    assert page.evaluate(offered, source) and not frame.evaluate(offered, source)
