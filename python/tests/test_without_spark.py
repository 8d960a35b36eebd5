"""pandas frames in a process that has no Spark, and the site's settings in one that has."""

import subprocess
import sys

import numpy as np
import pandas as pd

import qrp
from qrp import _pipe, _session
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
