"""pandas in and out."""

import datetime
import decimal

import numpy as np
import pandas as pd
import pytest
from pyspark.ml.linalg import Vectors

import qrp

pytestmark = pytest.mark.usefixtures("spark")


def medians(frame, *formulas):
    estimators = [
        qrp.QuantileRegression(formula=formula, quantileProbabilities=0.5, standardErrors="none")
        for formula in formulas
    ]
    return qrp.QuantileRegression.fitAll(frame, estimators)


def estimates(model):
    return model.coefficients().set_index("term").estimate.to_dict()


@pytest.mark.parametrize(
    "index",
    [
        lambda n: pd.Index(np.arange(n)[::-1] // 2, name="repeats"),
        lambda n: pd.MultiIndex.from_arrays([np.arange(n) % 3, np.arange(n).astype(str)]),
    ],
)
def test_transform_keeps_the_index_the_order_and_the_other_columns(index, model):
    n = 12_000  # Over one batch of Arrow.
    income = np.random.default_rng(1).uniform(500, 2000, n)
    frame = pd.DataFrame({"income": income, 7: [{"any": "object"}] * n, "z": 1j}, index=index(n))
    before = frame.copy()
    scored = model.transform(frame, {model.rearrange: False})

    pd.testing.assert_frame_equal(frame, before)
    pd.testing.assert_frame_equal(scored.iloc[:, :3], frame, check_column_type=False)
    intercepts, slopes = model.coefficients().estimate.to_numpy().reshape(2, 19)
    expected = intercepts + np.outer(income, slopes)
    np.testing.assert_allclose(np.stack(scored.quantiles.tolist()), expected)
    np.testing.assert_allclose(scored.prediction, expected[:, 9])


def test_rows_that_cannot_be_scored_are_kept_skipped_or_refused(model):
    frame = pd.DataFrame({"income": [500, np.nan, 900]}, index=list("abc"))
    with pytest.warns(qrp.QrpWarning, match="1 row"):
        assert model.transform(frame).prediction.isna().tolist() == [False, True, False]
    with pytest.warns(qrp.QrpWarning):
        assert list(model.copy().setHandleInvalid("skip").transform(frame).index) == ["a", "c"]
    with pytest.raises(ValueError, match='column "income" has a missing value'):
        model.copy().setHandleInvalid("error").transform(frame)


def test_the_evaluator_says_that_it_leaves_out_rows_without_a_prediction(model, engel):
    scored = model.transform(engel.assign(income=engel.income.where(engel.index > 1)))
    with pytest.warns(qrp.QrpWarning, match="2 rows"):
        loss = qrp.QuantileRegressionEvaluator().evaluate(scored)
    assert loss == pytest.approx(model.evaluate(engel[2:]).loss.mean())


def test_an_empty_frame_gets_the_new_columns(model, engel):
    assert list(model.transform(engel.head(0))) == ["income", "foodexp", "prediction", "quantiles"]


def test_a_column_is_not_overwritten(model, engel):
    with pytest.raises(ValueError, match='already has a column "prediction"'):
        model.transform(engel.assign(prediction=0))


def test_a_categoricals_first_category_is_the_baseline(capsys):
    place = np.arange(93) % 3
    frame = pd.DataFrame(
        {
            "y": 10.0 * place + np.arange(93) // 3 - 15,
            "size": pd.Categorical.from_codes(place, ["small", "medium", "large"], ordered=True),
            "year": pd.Categorical.from_codes(place, [2020, 1990, 2000]),
            "band": pd.cut(place, [-1, 0, 1, 2]),
            "unused": pd.Categorical.from_codes(place + 1, ["z", "c", "b", "a"]),
        }
    )
    formulas = ["size", "year", "band", "unused", 'relevel(size, ref = "large")']
    size, year, band, unused, releveled = medians(frame, *(f"y ~ {x}" for x in formulas))
    assert 'no rows at "z"' in capsys.readouterr().err

    assert estimates(size) == pytest.approx({"(Intercept)": 0, "sizemedium": 10, "sizelarge": 20})
    assert estimates(year) == pytest.approx({"(Intercept)": 0, "year1990": 10, "year2000": 20})
    assert band.terms()[1:] == ["band(0, 1]", "band(1, 2]"]
    assert unused.terms()[1:] == ["unusedb", "unuseda"]
    assert list(estimates(releveled).values()) == pytest.approx([20, -20, -10])
    # New rows need not be categorical, nor have the same order.
    assert year.transform(pd.DataFrame({"year": [2000.0]})).prediction[0] == pytest.approx(20)
    reordered = pd.DataFrame({"size": pd.Categorical(["medium"], ["large", "medium"])})
    assert size.transform(reordered).prediction[0] == pytest.approx(10)
    assert year.curve(contrast=("year", 1990, 2000)).estimate[0] == pytest.approx(-10)


def test_a_categorical_of_numbers_serves_where_the_model_has_numbers(model):
    points = pd.DataFrame({"income": [900, 500]})
    pd.testing.assert_frame_equal(model.curve(points.astype("category")), model.curve(points))


def test_every_type_of_number_gives_the_same_fit_without_its_missing_rows(capsys):
    x = pd.Series([*range(40), None], dtype="Int64")
    columns = {
        "Int8": x.astype("Int8"),
        "UInt64": x.astype("UInt64"),
        "Float32": x.astype("Float32"),
        "float16": x.astype("float64").astype("float16"),
        "arrow": x.astype("int32[pyarrow]"),
        "sparse": x.astype("float64").astype(pd.SparseDtype("float64", 0)),
        "objects": x.astype(object),
        "decimals": [*map(decimal.Decimal, range(40)), None],
        "vectors": [*(Vectors.dense(value) for value in range(40)), None],
    }
    frame = pd.DataFrame({**columns, "y": [*range(3, 83, 2), 1000]})
    models = medians(frame, *(f"y ~ {name}" for name in columns))
    assert "note: dropped 1 row" in capsys.readouterr().err
    for model in models:
        assert list(estimates(model).values()) == pytest.approx([3, 2])
        assert model.summary()["rowsDropped"] == 1


def test_nullable_booleans_and_text_are_factors(capsys):
    flag = pd.array([True, False] * 25 + [None], dtype="boolean")
    word = pd.array(["b", "a"] * 25 + [None], dtype="string")
    frame = pd.DataFrame({"flag": flag, "word": word, "y": [5.0, 1.0] * 25 + [0]})
    by_flag, by_word = medians(frame, "y ~ flag", "y ~ word")
    assert "note: dropped 1 row" in capsys.readouterr().err
    assert estimates(by_flag) == pytest.approx({"(Intercept)": 1, "flagTRUE": 4})
    assert estimates(by_word) == pytest.approx({"(Intercept)": 1, "wordb": 4})
    assert by_flag.curve(contrast=("flag", True, False)).estimate[0] == pytest.approx(4)


def test_times_count_seconds_in_utc_whatever_their_zone():
    # These cross the change to summer time in Berlin and in the session's zone.
    utc = pd.date_range("2021-03-10", periods=60, freq="9h", tz="UTC").as_unit("ns")
    frame = pd.DataFrame(
        {
            "y": utc.asi8 // 10**9,
            "zoned": (utc + pd.Timedelta(1, "ns")).tz_convert("Europe/Berlin"),
            "naive": utc.tz_localize(None).as_unit("s"),
            "day": utc.date,
            "days": utc.asi8 // (86_400 * 10**9),
        }
    )
    zoned, naive, day = medians(frame, "y ~ zoned", "y ~ naive", "days ~ day")
    for model in (zoned, naive, day):
        assert list(estimates(model).values()) == pytest.approx([0, 1], abs=1e-2)
    noon = datetime.datetime(2021, 3, 20, 12)
    tokyo = pd.Timestamp(noon, tz="Asia/Tokyo")
    # A time without a zone is in the model's, which is eight hours behind Tokyo.
    assert zoned.curve(contrast=("zoned", noon, tokyo)).estimate[0] == pytest.approx(8 * 3600)


def test_odd_names_work_and_stay_text(tmp_path):
    names = ["a.b", "net `pay`", "größe (€)", "<script>&", 0, "row", "c0"]
    x = np.random.default_rng(2).normal(size=(50, len(names)))
    frame = pd.DataFrame(x, columns=names).assign(y=x @ np.arange(1, 8))
    (model,) = medians(frame, "y ~ .")
    assert list(estimates(model).values()) == pytest.approx(range(8), abs=1e-8)
    scored = model.setPredictionCol("the `median`.").transform(frame)
    np.testing.assert_allclose(scored["the `median`."], frame.y, atol=1e-8)
    model.report(tmp_path / "report.html")
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    for page in (model._repr_html_(), model.plot("<script>&").svg, report):
        assert "&lt;script&gt;&amp;" in page
        assert "<script>" not in page


@pytest.mark.parametrize(
    ("x", "message"),
    [
        ([1, "two", 3], 'column "x" holds mixed'),
        (pd.period_range("2020-01", periods=3, freq="M"), 'column "x" holds period'),
        (pd.Categorical([1, "1", 2]), "two categories that read the same"),
    ],
)
def test_a_column_that_no_model_can_use_is_named(x, message):
    with pytest.raises(ValueError, match=message):
        medians(pd.DataFrame({"x": x, "y": [1, 2, 3]}), "y ~ x")


def test_two_columns_of_one_name_are_refused(model):
    with pytest.raises(ValueError, match="ambiguous"):
        model.transform(pd.DataFrame([[1, 2]], columns=["income", "income"]))
