import os
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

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
                host=folder, user="test", dbname="postgres", autocommit=True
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
