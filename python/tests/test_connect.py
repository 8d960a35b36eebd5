"""Calls over gRPC to Spark's own Connect server, which the tests' Spark runs on loopback."""

import pandas as pd
import pyspark
import pytest
from pyspark.ml import Pipeline, PipelineModel
from pyspark.ml.tuning import CrossValidator
from pyspark.sql import SparkSession

import qrp
from qrp import _link
from support import (
    DATA,
    ON_SPARK_3,
    QUESTIONS,
    WAGE_MODEL,
    assert_same_table,
    interrupt_a_fit,
)

ASKED = [
    "curve --contrast education=16,12",
    "curve --at {rows} --average --weights education --sampled",
    "test --term education --null constant",
    "predict --input {men} --taus 0.1,0.42 --exceed 6",
]


@pytest.fixture(scope="module")
def expected(command):
    """Found before the remote session opens, since PySpark is then in its remote mode."""
    return {question: command.answer(question) for question in ASKED}


@pytest.fixture(scope="module")
def classic_model(spark, engel):
    estimator = qrp.QuantileRegression(formula="foodexp ~ income", standardErrors="none")
    return estimator.fit(spark.createDataFrame(engel))


@pytest.fixture(scope="module")
def remote(spark, expected, classic_model):
    if ON_SPARK_3:
        pytest.skip("Spark Connect 3.5 runs no estimators")
    port = spark.conf.get("spark.connect.grpc.binding.port")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPARK_CONNECT_MODE_ENABLED", "1")
        session = SparkSession.builder.remote(f"sc://127.0.0.1:{port}").create()
        yield session
        session.stop()


@pytest.fixture(scope="module")
def rows(remote, command):
    return remote.read.csv(str(command.folder / "rows.csv"), header=True, inferSchema=True)


@pytest.fixture(scope="module")
def fitted(rows):
    return qrp.QuantileRegression(**WAGE_MODEL).fit(rows)


def test_the_coefficients_equal_the_commands(fitted, command):
    assert_same_table(fitted.coefficients(), pd.read_csv(command.fit / "coefficients.csv"))
    assert command.printed.startswith(f"{fitted}\n")


@pytest.mark.parametrize("question", ASKED)
def test_a_table_equals_the_commands(question, fitted, rows, expected):
    assert_same_table(QUESTIONS[question](fitted, rows), expected[question])


def test_transform_gives_a_remote_frame_that_the_evaluator_scores(fitted, rows):
    scored = fitted.transform(rows)
    assert type(scored) is type(rows)
    loss = qrp.QuantileRegressionEvaluator().evaluate(scored)
    assert loss == pytest.approx(fitted.evaluate(rows).loss.mean())
    first = scored.first()
    assert first.quantiles[2] == first.prediction


def test_the_report_has_its_plots_and_its_check(fitted, tmp_path):
    fitted.report(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "Does the model fit?" in page
    assert page.count("<svg") == 8


def test_mistakes_are_value_errors(fitted, remote, classic_model):
    with pytest.raises(ValueError, match=r'^there is no column "education"\. Choose from "id"\.$'):
        fitted.transform(remote.range(1))
    with pytest.raises(ValueError, match="cannot pass between a classic session and Spark Connect"):
        classic_model.coefficients()


def test_pipelines_validate_save_and_load(remote, tmp_path):
    engel = remote.read.csv(str(DATA / "engel.csv"), "income double, foodexp double", header=True)
    estimator = qrp.QuantileRegression(quantileProbabilities=0.5, standardErrors="none")
    best = (
        CrossValidator(
            estimator=Pipeline(stages=[estimator]),
            estimatorParamMaps=[{estimator.formula: f"foodexp ~ {x}"} for x in ("1", "income")],
            evaluator=qrp.QuantileRegressionEvaluator(),
            numFolds=2,
            seed=1,
        )
        .fit(engel)
        .bestModel
    )
    best.save(str(tmp_path / "best"))
    loaded = PipelineModel.load(str(tmp_path / "best")).stages[0]
    assert loaded.coefficients().estimate[1] == pytest.approx(0.560180551)


def test_an_empty_frame_is_scored(fitted, wages):
    assert fitted.transform(wages[:0]).prediction.empty


def test_an_interrupt_cancels_a_fit(remote):
    interrupt_a_fit(remote)


def test_a_server_without_the_jar_gets_one_sentence(remote, monkeypatch):
    monkeypatch.setattr(_link, "_RELAY", "dev.qrp.Absent")
    with pytest.raises(RuntimeError, match=r"^the Connect server does not have qrp's jar\."):
        qrp.QuantileRegressionEvaluator().isLargerBetter()


def test_connect_3_5_is_refused_in_one_sentence(monkeypatch):
    monkeypatch.setattr(pyspark, "__version__", "3.5.10")
    with pytest.raises(NotImplementedError, match="gives an outside package no way"):
        _link._Connect(None)
