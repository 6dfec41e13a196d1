import os
import shutil
import sys

import pytest
from hypothesis import settings

import woewidget as ww
from tests.support import missing_here

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=150, database=None
)
settings.load_profile("seeded")


#: The one test in a browser that `make test` runs.
EVERYDAY_DRAG = "test_iv_and_status_change_before_release[lab]"
HEAVY_ENGINES = ("spark", "jpmml", "pypmml", "bigquery")


def pytest_collection_modifyitems(items):
    for item in items:
        in_browser = item.path.parent.name == "browser" and item.name != EVERYDAY_DRAG
        if in_browser or any(name in item.name for name in HEAVY_ENGINES):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def loans():
    return ww.datasets.loans(6_000)


@pytest.fixture(scope="session")
def spark(tmp_path_factory):
    if not (shutil.which("java") or os.environ.get("JAVA_HOME")):
        missing_here("Spark needs Java 17 or later")
    from pyspark.sql import SparkSession

    os.environ |= {"SPARK_LOCAL_IP": "127.0.0.1", "PYSPARK_PYTHON": sys.executable}
    options = {
        "spark.ui.enabled": "false",
        "spark.driver.host": "127.0.0.1",
        # Over TCP, a Jupyter server that seeks a dead kernel can take the port of a result.
        "spark.python.unix.domain.socket.enabled": "true",
        "spark.sql.shuffle.partitions": "2",
        "spark.sql.session.timeZone": "UTC",
        "spark.sql.warehouse.dir": str(tmp_path_factory.mktemp("spark")),
    }
    session = SparkSession.builder.master("local[2]").config(map=options).getOrCreate()
    yield session
    session.stop()
