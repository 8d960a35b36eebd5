"""One Spark session and a few fits serve all the tests."""

import os
import socket

import pandas as pd
import pytest

import qrp
from qrp import _session
from support import DATA, ON_SPARK_3, WAGE_MODEL, Command

# Short runs are quicker without Java's optimising compiler.
os.environ["SPARK_SUBMIT_OPTS"] = "-XX:TieredStopAtLevel=1"
_session.JAVA_FLAGS += ("-XX:TieredStopAtLevel=1",)
os.environ["QRP_CACHE"] = ""
os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"


def connect_server():
    with socket.create_server(("127.0.0.1", 0)) as free:
        address, port = free.getsockname()
    return {
        "spark.plugins": "org.apache.spark.sql.connect.SparkConnectPlugin",
        "spark.connect.grpc.binding.address": address,
        "spark.connect.grpc.binding.port": str(port),
    }


@pytest.fixture(scope="session")
def spark():
    session = qrp.session(
        {
            "spark.driver.memory": "2g",
            "spark.sql.shuffle.partitions": "2",
            # Not UTC, so that a time which takes on the session's zone shows.
            "spark.sql.session.timeZone": "America/Los_Angeles",
            **({} if ON_SPARK_3 else connect_server()),
        }
    )
    yield session
    session.stop()


@pytest.fixture(scope="session")
def engel(spark):
    return pd.read_csv(DATA / "engel.csv")


@pytest.fixture(scope="session")
def wages(spark):
    """Every 14th man."""
    return pd.read_csv(DATA / "cps1988.csv").iloc[::14].reset_index(drop=True)


@pytest.fixture(scope="session")
def model(engel):
    return qrp.QuantileRegression(formula="foodexp ~ income").fit(engel)


@pytest.fixture(scope="session")
def command(spark, wages, tmp_path_factory):
    return Command(spark, wages, tmp_path_factory.mktemp("command"))


@pytest.fixture(scope="session")
def wage_model(wages):
    return qrp.QuantileRegression(**WAGE_MODEL).fit(wages)


@pytest.fixture(scope="session")
def regions(wages):
    return qrp.GroupedQuantileRegression(
        formula="log(wage) ~ education", groupCols="region", quantileProbabilities=[0.1, 0.5, 0.9]
    ).fit(wages)
