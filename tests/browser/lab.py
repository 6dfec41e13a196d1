"""A real Jupyter server and a real Chromium, for tests, benchmarks and the README's film."""

import ast
import json
import os
import secrets
import shutil
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

import nbformat
from jupyter_client import BlockingKernelClient
from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import expect, sync_playwright

from tests.jupyter import free_port, jupyter_environment

QUIET_BROWSER = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]
expect.set_options(timeout=20_000)


def chromium_on_path():
    names = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        path = chromium_on_path()
        if path is None and not Path(playwright.chromium.executable_path).exists():
            subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"], check=True)
        browser = playwright.chromium.launch(executable_path=path, args=QUIET_BROWSER)
        yield browser
        browser.close()


class Server:
    """JupyterLab, which also serves Notebook 7. WOEWIDGET_PYTHON picks another environment's."""

    def __init__(self, folder):
        self.folder, self.token = Path(folder), secrets.token_hex(16)
        self.url = f"http://127.0.0.1:{(port := free_port())}"
        (self.folder / "work").mkdir(parents=True)
        self.env = jupyter_environment(self.folder)
        python = os.environ.get("WOEWIDGET_PYTHON", sys.executable)
        options = [
            *("--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={port}"),
            *("--LabApp.expose_app_in_browser=True", "--LabApp.extension_manager=readonly"),
            "--JupyterNotebookApp.expose_app_in_browser=True",
            f"--IdentityProvider.token={self.token}",
        ]
        self.log = self.folder / "server.log"
        with self.log.open("w") as log:
            command = [python, "-m", "jupyterlab", *options]
            self.process = subprocess.Popen(
                command, cwd=self.folder / "work", env=self.env, stdout=log, stderr=log
            )

    def __enter__(self):
        for _ in range(600):
            try:
                self.api("status")
                return self
            except OSError:
                time.sleep(0.1)
        self.process.kill()
        raise RuntimeError(self.log.read_text())

    def __exit__(self, *failure):
        self.process.terminate()
        self.process.wait(30)

    def api(self, path, method="GET"):
        headers = {"Authorization": f"token {self.token}"}
        request = urllib.request.Request(f"{self.url}/api/{path}", headers=headers, method=method)
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(request, timeout=30) as reply:
            return json.loads(reply.read() or "null")


class Notebook:
    """A notebook open in the browser, with a second line to its kernel for asking questions."""

    def __init__(self, server, browser, cells, front_end="lab", width=1400, height=1300, **context):
        self.server, self.name = server, f"{secrets.token_hex(4)}.ipynb"
        kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
        notebook = nbformat.v4.new_notebook(
            cells=list(map(nbformat.v4.new_code_cell, cells)), metadata=kernel
        )
        nbformat.write(notebook, server.folder / "work" / self.name)
        self._client = None
        # Now and then a new ipykernel never answers, or never takes up its first cell. That is
        # before any of this package has run, so another is started.
        for tries_left in (2, 1, 0):
            self.context = browser.new_context(
                viewport={"width": width, "height": height}, **context
            )
            try:
                self._start(front_end)
                break
            except PlaywrightTimeout:
                self.__exit__()
                if not tries_left:
                    raise

    def _start(self, front_end):
        self.page = self.context.new_page()
        self.errors, self.logged = [], []
        self.page.on("pageerror", lambda error: self.errors.append(error.stack or str(error)))
        self.page.on("console", lambda said: said.type == "error" and self.logged.append(said.text))
        self.page.on("dialog", lambda dialog: dialog.accept())
        place = f"lab/workspaces/{secrets.token_hex(4)}/tree" if front_end == "lab" else "notebooks"
        self.page.goto(f"{self.server.url}/{place}/{self.name}?token={self.server.token}")
        self.wait_for_kernel()
        if front_end == "lab":
            self.page.evaluate("jupyterapp.shell.collapseLeft()")
        self.command("notebook:run-all-cells")
        self.page.wait_for_selector(".jp-OutputArea-child", state="attached", timeout=45_000)
        self.widget = self.page.locator(".woewidget").first

    def __enter__(self):
        return self

    def __exit__(self, *failure):
        self.disconnect()
        self.context.close()
        for session in self._sessions():
            self.server.api(f"sessions/{session['id']}", "DELETE")

    def wait_for_kernel(self):
        kernel = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
        ready = f"{kernel}?.status === 'idle' && !document.querySelector('#jupyterlab-splash')"
        self.page.wait_for_function(ready, timeout=45_000)

    def command(self, name, **arguments):
        self.page.evaluate("([n, a]) => { jupyterapp.commands.execute(n, a) }", [name, arguments])

    def set_theme(self, theme):
        self.command("apputils:change-theme", theme=f"JupyterLab {theme}")
        expect(self.page.locator("body")).to_have_attribute(
            "data-jp-theme-name", f"JupyterLab {theme}"
        )
        expect(self.page.locator("#jupyterlab-splash")).to_have_count(0)

    def run(self, code, expression="None"):
        """Run code in the notebook's kernel, and return the JSON value of an expression."""
        if self._client is None:
            kernel = self._sessions()[0]["kernel"]["id"]
            self._client = BlockingKernelClient()
            self._client.load_connection_file(
                f"{self.server.env['JUPYTER_RUNTIME_DIR']}/kernel-{kernel}.json"
            )
            self._client.start_channels(iopub=False, stdin=False, hb=False, control=False)
        asked = {"value": f"__import__('json').dumps({expression})"}
        reply = self._client.execute(code, user_expressions=asked, reply=True, timeout=120)[
            "content"
        ]
        assert reply["status"] == "ok", reply
        result = reply["user_expressions"]["value"]
        assert result["status"] == "ok", result
        return json.loads(ast.literal_eval(result["data"]["text/plain"]))

    def value(self, expression):
        return self.run("", expression)

    def disconnect(self):
        if self._client is not None:
            self._client.stop_channels()
            self._client = None

    def _sessions(self):
        return [session for session in self.server.api("sessions") if session["path"] == self.name]

    # The widget

    def ready(self):
        expect(self.widget.get_by_test_id("iv")).to_be_visible(timeout=90_000)
        expect(self.widget.locator(".ww-figure path.line").first).to_be_attached()
        self.widget.scroll_into_view_if_needed()
        return self

    def handle(self, number):
        return self.widget.get_by_role("slider").nth(number)

    def cuts(self):
        values = "handles => handles.map(handle => Number(handle.ariaValueNow))"
        return self.widget.get_by_role("slider").evaluate_all(values)

    def wait_for_cuts(self, cuts):
        """The page is ahead of the kernel, in a drag and just after it."""
        deadline = time.monotonic() + 20
        while self.value("w.binning.cuts") != cuts and time.monotonic() < deadline:
            self.page.wait_for_timeout(50)

    def grab(self, number):
        """Press the mouse on a handle, and return where."""
        self.handle(number).scroll_into_view_if_needed()  # which waits until it stands still
        x, y = centre(self.handle(number))
        self.page.mouse.move(x, y)
        self.page.mouse.down()
        return x, y

    def drag(self, number, pixels):
        x, y = self.grab(number)
        self.page.mouse.move(x + pixels, y, steps=6)
        self.page.mouse.up()

    def press(self, name, role="button"):
        self.widget.get_by_role(role, name=name, exact=True).click()

    def select_bin(self, row):
        self.widget.locator(f"tr[data-bin='{row}']").click()

    def option(self, name):
        self.press("Options")
        self.press(name)

    def open_variable(self, name):
        self.widget.get_by_label("Filter variables").fill(name)
        self.widget.locator(".ww-side .ww-name").get_by_text(name, exact=True).click()
        expect(self.widget.locator(".ww-title strong")).to_have_text(name)
        self.widget.get_by_label("Filter variables").fill("")


def drag_by(page, handle, pixels):
    """Drag a handle with the mouse, and return the cut that it then stands for."""
    handle.scroll_into_view_if_needed()
    x, y = centre(handle)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + pixels, y, steps=6)
    page.mouse.up()
    return float(handle.get_attribute("aria-valuenow"))


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
