import os
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import pandas as pd
import psycopg
import pymysql
import pytest

from tests.support import missing_here


@pytest.fixture(scope="session")
def postgres():
    """A server of its own, which listens only on a socket in its own folder."""
    installed = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    initdb = installed[-1] if installed else shutil.which("initdb")
    if initdb is None:
        missing_here("PostgreSQL is not installed (on Debian: apt-get install postgresql)")
    # PostgreSQL refuses to run as root.
    user = "nobody" if os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        if user:
            shutil.chown(folder, user)

        def run(tool, *options):
            command = [Path(initdb).resolve().with_name(tool), "-D", f"{folder}/data", *options]
            subprocess.run(command, user=user, cwd=folder, check=True, stdout=subprocess.DEVNULL)

        run(
            "initdb",
            "--auth=trust",
            "--username=test",
            "--encoding=UTF8",
            "--locale=C",
            "--no-sync",
        )
        run("pg_ctl", "start", "--wait", f"--log={folder}/log", f"--options=-k {folder} -h ''")
        try:
            with psycopg.connect(
                prepare_threshold=None,  # a prepared INSERT would outlive its table's types
                host=folder,
                user="test",
                dbname="postgres",
                autocommit=True,
            ) as link:
                link.execute("SET TimeZone = 'Asia/Tokyo'")
                yield link
        finally:
            run("pg_ctl", "stop", "--mode=immediate")


@pytest.fixture(scope="session")
def mariadb():
    """Likewise. Its default collation ignores case and trailing spaces."""
    server = shutil.which("mariadbd") or shutil.which("mariadbd", path="/usr/sbin")
    if server is None:
        missing_here("MariaDB is not installed (on Debian: apt-get install mariadb-server)")
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        options = ["--no-defaults", f"--datadir={folder}", f"--socket={folder}/socket"]
        options += ["--skip-networking", "--skip-grant-tables", "--innodb-log-file-size=4M"]
        options += ["--user=root"] * (os.geteuid() == 0)
        with subprocess.Popen([server, *options], stderr=subprocess.DEVNULL) as process:
            try:
                while not Path(folder, "socket").exists():
                    assert process.poll() is None, "MariaDB did not start"
                    time.sleep(0.1)
                with pymysql.connect(unix_socket=f"{folder}/socket", autocommit=True) as link:
                    link.query("CREATE DATABASE test CHARACTER SET utf8mb4")
                    link.select_db("test")
                    yield link
            finally:
                process.kill()


@pytest.fixture(scope="session")
def jpmml():
    """A function from PMML and columns to results. A row that is refused has text in `errors`."""
    if not (shutil.which("java") or os.environ.get("JAVA_HOME")):
        missing_here("jpmml-evaluator needs Java")
    from jpmml_evaluator import make_evaluator
    from jpmml_evaluator.py4j import Py4JBackend

    def evaluate(pmml, columns):
        evaluator = make_evaluator(pmml.encode(), backend).verify()
        found = evaluator.evaluateAll(pd.DataFrame(columns, dtype=object), nan_as_missing=False)
        return found if "errors" in found else found.assign(errors=None)

    backend, evaluate.reads_dates = Py4JBackend(), True
    with backend.gateway.java_process as process:
        yield evaluate
        Py4JBackend.destroyGateway()
        process.kill()


@pytest.fixture(scope="session")
def pypmml():
    """The same, from PMML4S."""
    if not (shutil.which("java") or os.environ.get("JAVA_HOME")):
        missing_here("PyPMML needs Java")
    from pypmml import Model

    def predicted(model, row):
        try:
            return {**model.predict(row), "errors": None}
        except Exception as error:
            if "key not found: None" not in str(error):
                raise
            return {"errors": "Undefined result"}

    def evaluate(pmml, columns):
        # A frame would travel as JSON, which rounds numbers.
        model, rows = Model.fromString(pmml), pd.DataFrame(columns, dtype=object)
        found = pd.DataFrame([predicted(model, row) for row in rows.to_dict("records")])
        unscored = found.reindex(columns=model.outputNames[:1]).isna().any(axis=1)
        return found.assign(errors=["Undefined result" if lacks else None for lacks in unscored])

    evaluate.reads_dates = False
    yield evaluate
    Model.close()
