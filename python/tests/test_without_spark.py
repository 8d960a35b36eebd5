"""pandas frames in a process that has no Spark, and the site's settings in one that has."""

import multiprocessing
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import polars as pl
import pytest

import qrp
from qrp import _pipe, _session
from qrp.sklearn import QuantileRegressor
from support import DATA


def test_a_frame_is_fitted_saved_and_scored_without_a_session(tmp_path):
    script = f"""
import pandas as pd, pyspark, qrp
engel = pd.read_csv({str(DATA / "engel.csv")!r})
qrp.QuantileRegression(formula="foodexp ~ income", quantileProbabilities=0.5).fit(engel).save("m")
print(round(qrp.QuantileRegressionModel.load("m").transform(engel).prediction[0]))
print(pyspark.SparkContext._gateway)
"""
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=False
    )
    # quantreg's median line is 81.48 + 0.5602 income.
    assert done.stdout.split() == ["317", "None"], done.stderr


def test_a_model_outlives_the_process_and_agrees_with_spark(model, engel, spark):
    _pipe.PROCESS.stop()
    on_spark = model.transform(spark.createDataFrame(engel)).select("prediction").toPandas()
    np.testing.assert_allclose(model.transform(engel).prediction, on_spark.prediction)


def test_floats_and_durations_mean_what_they_show():
    dose = np.tile([0.1, 0.2, 0.3], 20)
    rows = pd.DataFrame({"dose": dose.astype("float32"), "wait": pd.to_timedelta(range(60), "ms")})
    rows["y"] = 5 * (dose > 0.2) + np.arange(60) / 500
    fit = qrp.QuantileRegression(formula="y ~ I(dose > 0.2) + wait", quantileProbabilities=0.5)
    np.testing.assert_allclose(fit.fit(rows).coefficients().estimate, [0, 5, 2], atol=1e-9)


def test_a_date_names_a_group(spark):
    rows = pd.DataFrame({"day": pd.to_datetime(["2024-01-01", "2024-01-02"] * 9), "y": [1, 2] * 9})
    by_day = qrp.GroupedQuantileRegression(formula="y ~ 1", groupCols="day", standardErrors="none")
    assert by_day.fit(rows).group(rows.day[1]).coefficients().estimate[0] == 2


def test_a_session_keeps_the_sites_settings(tmp_path, monkeypatch):
    (tmp_path / "spark-defaults.conf").write_text(
        "spark.master local[1]\nspark.jars=/site.jar\nspark.driver.extraJavaOptions -XX:+UseG1GC\n"
    )
    monkeypatch.setenv("SPARK_CONF_DIR", str(tmp_path))
    monkeypatch.setattr(_session, "running", lambda: None)
    monkeypatch.setattr(_session, "_create", dict)
    settings = qrp.session()
    assert settings["spark.master"] == "local[1]"
    assert settings["spark.jars"] == f"{qrp.jar()},/site.jar"
    assert settings["spark.driver.extraJavaOptions"].count("GC") == 1


def test_what_java_prints_as_it_starts_is_no_reply(engel, monkeypatch, capsys):
    monkeypatch.setenv("JAVA_TOOL_OPTIONS", "-XX:+PrintCommandLineFlags")
    _pipe.PROCESS.stop()
    fit = qrp.QuantileRegression(formula="foodexp ~ income", quantileProbabilities=0.5).fit(engel)
    np.testing.assert_allclose(fit.coefficients().estimate, [81.48225, 0.5601806], rtol=1e-6)
    assert "-XX:+UseParallelGC" in capsys.readouterr().err


def test_an_interrupt_in_a_waiting_thread_spares_the_call_that_runs():
    process = _pipe.Process()
    running, waiting = threading.Event(), threading.Event()
    java = process._java = subprocess.Popen(
        [sys.executable, "-c", "input()"], stdin=subprocess.PIPE
    )
    with process._turn(running), ThreadPoolExecutor() as pool:
        second = pool.submit(process.exchange, {}, [], print, waiting)
        process.cancel(waiting)
        with pytest.raises(RuntimeError, match="cancelled"):
            second.result(10)
        assert java.poll() is None
        process.cancel(running)
    assert java.poll() is not None


def test_a_fork_scores_beside_its_parents_session(model, engel, spark):
    def score():
        sys.exit(len(model.transform(engel)) != len(engel))

    worker = multiprocessing.get_context("fork").Process(target=score)
    worker.start()
    worker.join(60)
    worker.kill()
    assert worker.exitcode == 0
    assert spark.range(2).count() == 2


def test_frames_are_fitted_after_sparks_java_has_ended(engel, spark, monkeypatch):
    ended = subprocess.Popen([sys.executable, "-c", ""])
    ended.wait()
    monkeypatch.setattr(spark.sparkContext._gateway, "proc", ended)
    monkeypatch.setattr(type(spark), "active", None)
    assert len(qrp.QuantileRegression(formula="foodexp ~ 1").fit(engel).transform(engel)) == 235
    with pytest.raises(RuntimeError, match="has ended"):
        qrp.session()


def test_a_spark_frame_and_its_pandas_copy_score_alike(spark):
    rows = spark.range(60).selectExpr("timestamp_seconds(id * 7000) as at")
    rows = rows.selectExpr("at", "hour(at) as y")
    model = qrp.QuantileRegression(formula="y ~ hour(at)", standardErrors="none").fit(rows)
    local = rows.toPandas()
    np.testing.assert_allclose(model.transform(local).prediction, local.y, atol=1e-9)


def test_ordered_categories_compare_and_arrow_durations_count_seconds():
    grade = pd.Categorical(["low", "high", "mid"] * 20, ["low", "mid", "high"], ordered=True)
    rows = pd.DataFrame({"grade": grade, "wait": pd.to_timedelta(range(60), "s")})
    rows = rows.astype({"wait": "duration[ms][pyarrow]"})
    rows["y"] = 5 * (grade >= "mid") + 2 * np.arange(60)
    fit = qrp.QuantileRegression(formula="y ~ I(grade >= 'mid') + wait", quantileProbabilities=0.5)
    np.testing.assert_allclose(fit.fit(rows).coefficients().estimate, [0, 5, 2], atol=1e-9)
    with pytest.raises(ValueError, match="orders text"):
        fit.fit(rows.assign(grade=grade.as_unordered()))


def test_an_empty_polars_batch_keeps_its_types(model, engel):
    rows = pl.from_pandas(engel)
    assert model.transform(rows.head(0)).schema == model.transform(rows).schema


def test_one_number_may_weigh_all_rows(engel):
    line = QuantileRegressor(alpha=0).fit(engel[["income"]], engel.foodexp, sample_weight=2.0)
    np.testing.assert_allclose(line.coef_, [0.5601806], rtol=1e-6)
