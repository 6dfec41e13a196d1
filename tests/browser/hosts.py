"""Voilà, marimo and Firefox, for the tests that leave JupyterLab or Chromium."""

import importlib.util
import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import textwrap
import time
from contextlib import contextmanager

import nbformat

from tests.jupyter import free_port, jupyter_environment
from tests.support import missing_here

#: Marionette turns off updates and telemetry itself, but only once Firefox is up.
QUIET_FIREFOX = {
    "app.normandy.enabled": False,
    "app.update.disabledForTesting": True,
    "browser.newtabpage.enabled": False,
    "browser.region.network.url": "",
    "browser.safebrowsing.downloads.enabled": False,
    "browser.safebrowsing.malware.enabled": False,
    "browser.safebrowsing.phishing.enabled": False,
    "browser.startup.homepage_override.mstone": "ignore",
    "browser.startup.page": 0,
    "datareporting.policy.dataSubmissionEnabled": False,
    "dom.push.connection.enabled": False,
    "extensions.getAddons.cache.enabled": False,
    "extensions.update.enabled": False,
    "media.gmp-manager.updateEnabled": False,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    # No name is looked up, whatever service this list has missed.
    "network.dns.disabled": True,
    "network.proxy.type": 0,
    "network.trr.mode": 5,
    "services.settings.server": "data:,#remote-settings-dummy/v1",
}


def write_notebook(path, *cells):
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    cells = list(map(nbformat.v4.new_code_cell, cells))
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), path)


@contextmanager
def listening(command, port, log, **options):
    """Run a program for the length of a block, which starts once the program takes connections."""
    with log.open("w") as output:
        process = subprocess.Popen(command, stdout=output, stderr=output, **options)
    try:
        for _ in range(900):
            with socket.socket() as probe:
                if process.poll() is not None or probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.1)
        assert process.poll() is None, log.read_text()
        yield
    finally:
        process.terminate()
        process.wait(30)


@contextmanager
def voila(folder, *cells):
    """Serve a notebook of these cells, and yield its address."""
    if importlib.util.find_spec("voila") is None:
        missing_here("Voilà is not installed")
    write_notebook(folder / "app.ipynb", *cells)
    port, token = free_port(), secrets.token_hex(16)
    options = ["--no-browser", "--Voila.ip=127.0.0.1", f"--port={port}", f"--token={token}"]
    command = [sys.executable, "-m", "voila", "app.ipynb", *options]
    with listening(
        command, port, folder / "voila.log", cwd=folder, env=jupyter_environment(folder)
    ):
        yield f"http://127.0.0.1:{port}/?token={token}"


@contextmanager
def marimo(folder, *cells):
    """Serve a marimo app of these cells, and yield its address."""
    if importlib.util.find_spec("marimo") is None:
        missing_here("marimo is not installed")
    bodies = (f"@app.cell\ndef _():\n{textwrap.indent(cell, '    ')}\n" for cell in cells)
    (folder / "app.py").write_text(
        "import marimo\napp = marimo.App(width='full')\n" + "".join(bodies)
    )
    port, token = free_port(), secrets.token_hex(16)
    options = ["--headless", "--host=127.0.0.1", f"--port={port}", f"--token-password={token}"]
    homes = dict.fromkeys(("HOME", "XDG_CONFIG_HOME", "XDG_STATE_HOME"), str(folder))
    env = os.environ | homes | {"MARIMO_SERVER_SKIP_UPDATE_CHECK": "1"}
    command = [sys.executable, "-m", "marimo", "run", "app.py", *options]
    with listening(command, port, folder / "marimo.log", cwd=folder, env=env):
        yield f"http://127.0.0.1:{port}/?access_token={token}"


@contextmanager
def firefox(folder):
    """A headless Firefox. Playwright drives only its own build, so this is Mozilla's driver."""
    program = shutil.which("firefox-esr") or shutil.which("firefox")
    if program is None or importlib.util.find_spec("marionette_driver") is None:
        missing_here("Firefox must be on PATH, and marionette-driver installed")
    from marionette_driver.marionette import Marionette

    (profile := folder / "firefox").mkdir()
    preferences = QUIET_FIREFOX | {"marionette.port": (port := free_port())}
    (profile / "user.js").write_text(
        "".join(
            f'user_pref("{name}", {json.dumps(value)});\n' for name, value in preferences.items()
        )
    )
    command = [program, "--headless", "--marionette", "--no-remote", "--profile", str(profile)]
    env = os.environ | {"HOME": str(profile), "MOZ_REMOTE_SETTINGS_DEVTOOLS": "1"}
    with listening(command, port, folder / "firefox.log", env=env):
        driver = Marionette("127.0.0.1", port=port)
        driver.start_session()
        try:
            driver.set_window_rect(width=1400, height=1300)
            yield driver
        finally:
            driver.delete_session()
