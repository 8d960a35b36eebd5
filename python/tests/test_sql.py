"""Exported SQL gives predict's numbers on real databases. scripts/checks/postgres adds a fourth."""

import io
import os
import random
import sqlite3
import subprocess

import duckdb
import numpy as np
import pandas as pd
import pytest

import qrp

POSTGRES = os.environ.get("QRP_POSTGRES")
FORMULAS = int(os.environ.get("QRP_FORMULAS", "6"))
TABLE = "new 'rows'; --"
CATEGORIES = ["it's", 'say "no"', "back\\slash", "${x}; DROP TABLE t", "Zürich", "%_"]
NAMES = {"a": "net pay", "b": "select", "c": 'it\'s "c"', "g": "kind;--", "k": "Größe"}
TERMS = {
    "a": [
        "{a}",
        "log({a})",
        "log({a}, 2) + sqrt({a})",
        "bs({a}, df = 5)",
        "bs({a}, degree = 1, knots = c(2, 3))",
        "ns({a}, df = 3)",
        "s({a})",
        "poly({a}, 3)",
        "scale({a})",
        "piecewise({a}, pieces = 3, degree = 1)",
        "cut({a}, c(0, 2, 3, 100))",
        "I({a} %% 1) + I({a} %/% 2)",
        "round({a}, 1) + offset({a} / 9)",
    ],
    "b": [
        "I({b}^2) + pmax({b}, 0)",
        "fourier({b}, 2, period = 5)",
        "tanh({b}) + sign({b})",
        "ifelse({b} > 0 & !({a} > 3), {b}, asinh({b}))",
        "I({b} - mean({b})):{g}",
        "ns({b}, df = 2) * flag",
        "trunc({b}) + expm1({b} / 3)",
    ],
    "c": ["poly({c}, {b}, degree = 2)", "abs({c})", "cut({c}, 3)", "bs({c}, df = 4):flag"],
    "g": ["{g}", "C({g}, sum)", "lump({g}, 60)", 'I({g} == "it\'s")', "interaction({g}, flag)"],
    "k": ["factor({k})", "ordered({k})", "I({k} %in% c(1, 3))", "I({k} / 2)"],
    "t": [
        "day",
        "factor(wday(day)) + year(day)",
        "month(at) + hour(at) + yday(at)",
        'I(day >= "2020-01-31")',
        "fourier(at, 1, period = 86400)",
    ],
}


def rows(seed, count):
    draw = np.random.default_rng(seed)
    at = pd.Timestamp("2019-06-01") + pd.to_timedelta(draw.integers(0, 5e7, count), "s")
    frame = pd.DataFrame(
        {
            "id": range(count),
            "a": draw.uniform(1, 5, count),
            "b": draw.normal(size=count),
            "c": 1e6 + draw.normal(size=count),
            "g": draw.choice(CATEGORIES, count, p=[0.3, 0.25, 0.2, 0.1, 0.1, 0.05]),
            "k": draw.integers(1, 5, count),
            "flag": draw.random(count) < 0.5,
            "day": at.date,
            "at": at,
        }
    )
    frame["y"] = np.exp(
        0.2 * frame.a + 0.3 * frame.b * draw.normal(size=count) + draw.random(count)
    )
    return frame.rename(columns=NAMES)


@pytest.fixture(scope="module")
def new_rows():
    """With missing values, a new category, and rows beyond the knots and outside a logarithm."""
    frame = rows(2, 40).drop(columns="y")
    frame.loc[:4, NAMES["a"]] = [np.nan, -1, 0, 40, 2.25]
    frame.loc[5:7, NAMES["b"]] = [np.nan, -7.5, 9]
    frame.loc[8:9, NAMES["g"]] = [None, "unseen"]
    frame.loc[10, NAMES["k"]] = 9
    return frame


def on_spark(query, frame, spark):
    kind = "timestamp" if frame["at"].dt.tz else "timestamp_ntz"
    frame = frame.astype({"at": str}).astype(object)
    typed = spark.createDataFrame(frame.where(frame.notna(), None))
    typed.withColumn("at", typed.at.cast(kind)).createOrReplaceTempView("new_rows")
    return spark.sql(query("new_rows")).toPandas()


def on_duckdb(query, frame, spark):
    with duckdb.connect() as database:
        database.execute("SET default_order = 'DESC'")
        database.register(TABLE, frame)
        return database.sql(query(TABLE)).df()


def on_sqlite(query, frame, spark):
    database = sqlite3.connect(":memory:")
    # As its .import leaves them, empty cells are text.
    imported = frame.astype({"day": str, "at": str}).astype(object)
    imported.where(frame.notna(), "").to_sql(TABLE, database, index=False)
    return pd.read_sql(query(TABLE), database)


def on_postgres(query, frame, spark):
    def quoted(name):
        return name if name == "ID" else '"' + name.replace('"', '""') + '"'

    kinds = ["int", "float8", "float8", "float8", "text", "int", "boolean", "date"]
    kinds.append("timestamptz" if frame["at"].dt.tz else "timestamp")
    columns = ", ".join(f"{quoted(name)} {kind}" for name, kind in zip(frame, kinds, strict=True))
    script = (
        f"CREATE TEMPORARY TABLE {quoted(TABLE)} ({columns});\n"
        f"COPY {quoted(TABLE)} FROM STDIN CSV;\n{frame.to_csv(index=False, header=False)}\\.\n"
        f"{query(TABLE)};\n"
    )
    psql = ["psql", "--quiet", "--csv", "--set=ON_ERROR_STOP=1", POSTGRES]
    done = subprocess.run(psql, input=script, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return pd.read_csv(io.StringIO(done.stdout)).rename(columns={"id": frame.columns[0]})


DATABASES = {"spark": on_spark, "duckdb": on_duckdb, "sqlite": on_sqlite}
if POSTGRES:
    DATABASES["postgres"] = on_postgres


def assert_databases_agree(model, frame, spark, coverages):
    taus = [0.1, 0.42, 0.9]
    expected = model.withInterval(model.withQuantiles(frame, taus=taus), coverages)
    added = list(expected.columns[frame.shape[1] :])
    assert expected[added].notna().all(axis=1).sum() > 25
    for dialect, run in DATABASES.items():
        found = run(
            lambda table, dialect=dialect: model.sql(
                table, dialect, taus=taus, coverages=coverages
            ),
            frame,
            spark,
        )
        assert list(found.columns) == list(expected.columns)
        np.testing.assert_allclose(
            found.sort_values(frame.columns[0])[added].astype(float),
            expected[added].replace(np.inf, np.nan),
            rtol=1e-7,
            atol=1e-8,
            err_msg=f"{dialect}: {model.getFormula()}",
        )


@pytest.mark.parametrize("seed", range(FORMULAS))
def test_generated_formulas_score_as_predict_does(seed, spark, new_rows):
    draw = random.Random(seed)
    quoted = {letter: f"`{name}`" for letter, name in NAMES.items()}
    terms = [draw.choice(each).format(**quoted) for each in draw.sample(list(TERMS.values()), 4)]
    response = draw.choice(["y", "log(y)", "sqrt(y)"])
    model = qrp.QuantileRegression(
        formula=f"{response} ~ {' + '.join(terms)}",
        quantileProbabilities=[0.1, 0.4, 0.45, 0.5, 0.9],
        standardErrors="none",
        scale=draw.choice(["formula", "response"]),
        rearrange=draw.random() < 0.8,
    ).fit(rows(1, 500))
    if seed % 2:
        model = model.conformalize(rows(3, 200), 0.8, side=draw.choice(["both", "upper", "lower"]))
    assert_databases_agree(model, new_rows, spark, 0.8)


def test_a_panel_adds_each_units_effect(spark, new_rows):
    model = qrp.QuantileRegression(
        formula="y ~ `select` | `kind;--` + flag", quantileProbabilities=[0.1, 0.5, 0.9]
    ).fit(rows(1, 500))
    assert_databases_agree(model, new_rows, spark, 0.8)


def fitted(formula, frame):
    return qrp.QuantileRegression(
        formula=formula, quantileProbabilities=[0.1, 0.5, 0.9], standardErrors="none"
    ).fit(frame)


@pytest.mark.parametrize("zoned", [True, False])
def test_a_models_zone_serves_instants_and_local_times(spark, new_rows, zoned):
    def in_paris(frame):
        return frame.assign(at=frame["at"].dt.tz_localize("UTC").dt.tz_convert("Europe/Paris"))

    model = fitted("y ~ hour(at) + wday(at) + I(at / 1e7)", in_paris(rows(1, 300)))
    assert_databases_agree(model, in_paris(new_rows) if zoned else new_rows, spark, 0.8)


def test_extreme_values_stop_no_query(spark, new_rows):
    formula = (
        "y ~ I(select^4) + I(select * select) + floor(select) + asinh(select) + round(select, 2)"
        " + ifelse(flag, `net pay`, 0) + bs(ID, df = 4, Boundary.knots = c(9, 30))"
    )
    frame = new_rows.rename(columns={"id": "ID"})
    frame.loc[11:14, "select"] = [1e-200, 1e200, 1e30, -1e-90]
    frame.loc[0, "flag"] = False
    training = rows(1, 300).rename(columns={"id": "ID"}).assign(ID=lambda each: each.ID % 35)
    assert_databases_agree(fitted(formula, training), frame, spark, 0.8)


def test_a_panel_of_many_numbered_units(spark, new_rows):
    model = fitted("y ~ `select` | id", rows(1, 6800).assign(id=lambda each: each.id // 4))
    assert_databases_agree(model, new_rows, spark, 0.8)


def test_what_sql_cannot_say_is_refused_by_name(model):
    with pytest.raises(ValueError, match="dialect"):
        model.sql("t", "oracle")
    vectors = pd.DataFrame({"features": list(np.eye(3)) * 5, "label": np.arange(15.0)})
    with pytest.raises(ValueError, match="features"):
        qrp.QuantileRegression(standardErrors="none").fit(vectors).sql("t")


@pytest.mark.parametrize("scale", ["formula", "response"])
def test_ranks_limits_and_missing_predictors_score_as_predict_does(scale, spark):
    def with_gaps(frame):
        gaps = frame.assign(limit=frame.y[::-1].to_numpy())
        gaps.loc[::7, NAMES["a"]] = np.nan
        gaps.loc[::9, NAMES["g"]] = None
        return gaps

    model = qrp.QuantileRegression(
        formula="log(y) ~ ns(impute(`net pay`), df = 2) + addNA(`kind;--`) + coalesce(`select`, 0)",
        quantileProbabilities=[0.1, 0.5, 0.9],
        scale=scale,
        outputNames="percentiles",
    ).fit(with_gaps(rows(1, 2000)))
    frame = with_gaps(rows(2, 40))
    frame.loc[:3, "y"] = [1e-3, 1e4, np.nan, -1]
    frame.loc[4:5, "limit"] = [np.nan, -1]
    taus = [0.001, 0.3, 0.5]
    expected = model.withRank(model.withConfidence(frame, taus=taus))
    expected = model.withExceedance(expected, "exceed_limit", "limit")
    expected = model.withExceedance(expected, "exceed2_5", 2.5)
    added = list(expected.columns[frame.shape[1] :])
    assert expected[added].notna().all(axis=1).sum() == 37
    for dialect, run in DATABASES.items():
        if dialect != "postgres":
            found = run(
                lambda table, dialect=dialect: model.sql(
                    table, dialect, taus=taus, exceed=["limit", 2.5], rank=True, confidence=True
                ),
                frame,
                spark,
            )
            np.testing.assert_allclose(
                found.sort_values("id")[added].astype(float), expected[added], 1e-7, 1e-8
            )
