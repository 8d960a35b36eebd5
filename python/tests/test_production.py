"""scikit-learn, pickles, MLflow, and frames of other libraries."""

import copy
import json
import pickle
import subprocess
import sys

import joblib
import mlflow
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from mlflow.pyfunc.scoring_server import invocations
from sklearn import linear_model
from sklearn.metrics import make_scorer, mean_pinball_loss
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

import qrp
import qrp.mlflow
from qrp.sklearn import QuantileRegressor
from support import DATA, assert_same_table


def sample():
    draw = np.random.default_rng(3)
    x = draw.normal(size=(200, 4)) * [1, 5, 0.2, 1]
    return x, 2 + x @ [1, 0.1, 0, -1] + draw.standard_t(3, 200), draw.uniform(0.5, 3, 200)


def in_a_new_process(script):
    start = f"import pandas as pd\nengel = pd.read_csv({str(DATA / 'engel.csv')!r})\n"
    done = subprocess.run(
        [sys.executable, "-c", start + script], capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


@pytest.mark.parametrize("options", [{}, {"alpha": 0}, {"quantile": [0.25, 0.5, 0.75]}])
def test_scikit_learns_own_checks_pass(options):
    results = check_estimator(QuantileRegressor(**options))
    assert sum(each["status"] == "passed" for each in results) > 40


def test_a_formula_gives_scikit_learns_fit_of_the_same_columns(engel):
    ours = QuantileRegressor(formula="log(food) ~ log(income)", quantile=[0.9, 0.3])
    ours.fit(engel[["income"]], engel.foodexp)
    for column, level in enumerate([0.9, 0.3]):
        theirs = linear_model.QuantileRegressor(quantile=level, alpha=0)
        theirs.fit(np.log(engel[["income"]]), np.log(engel.foodexp))
        np.testing.assert_allclose(ours.coef_[column], theirs.coef_, rtol=1e-7)
        np.testing.assert_allclose(
            ours.predict(engel[["income"]])[:, column],
            np.exp(theirs.predict(np.log(engel[["income"]]))),
            rtol=1e-7,
        )


def test_a_server_takes_json_with_dates_and_whole_numbers(tmp_path):
    days = pd.DataFrame({"day": pd.date_range("2024-01-01", periods=200), "n": np.arange(200) % 9})
    days["y"] = days.n + np.sin(np.arange(200))
    model = qrp.QuantileRegression(formula="y ~ n + wday(day)", quantileProbabilities=0.5).fit(days)
    qrp.mlflow.save_model(model, tmp_path / "served")
    served = mlflow.pyfunc.load_model(str(tmp_path / "served"))
    request = '{"dataframe_records": [{"day": "2024-01-03", "n": 2}]}'
    reply = invocations(request, "application/json", served, served.metadata.get_input_schema())
    expected = model.withQuantiles(days[2:3])["q0.5"].item()
    assert json.loads(reply.response)["predictions"] == [{"q0.5": pytest.approx(expected)}]


@pytest.mark.parametrize(
    ("alpha", "intercept"), [(0, True), (0.05, True), (0.05, False), (9, True)]
)
def test_the_regressor_equals_scikit_learns(alpha, intercept):
    x, y, weights = sample()
    levels = [0.8, 0.3]
    ours = QuantileRegressor(quantile=levels, alpha=alpha, fit_intercept=intercept)
    ours.fit(x, y, weights)
    for place, level in enumerate(levels):
        peer = linear_model.QuantileRegressor(quantile=level, alpha=alpha, fit_intercept=intercept)
        peer.fit(x, y, weights)
        np.testing.assert_allclose(ours.coef_[place], peer.coef_, atol=1e-7)
        assert ours.intercept_[place] == pytest.approx(peer.intercept_, abs=1e-7)
    assert (ours.predict(x)[:, 0] >= ours.predict(x)[:, 1]).all()


def test_a_grid_search_scores_as_scikit_learns():
    x, y, _ = sample()

    def scores(kind):
        search = GridSearchCV(
            make_pipeline(StandardScaler(), kind(quantile=0.33)),
            {"quantileregressor__alpha": [0, 0.1]},
            scoring=make_scorer(mean_pinball_loss, alpha=0.33, greater_is_better=False),
            cv=3,
        )
        return search.fit(x, y).cv_results_["mean_test_score"]

    np.testing.assert_allclose(scores(QuantileRegressor), scores(linear_model.QuantileRegressor))


@pytest.mark.parametrize("twin", [copy.deepcopy, lambda stage: pickle.loads(pickle.dumps(stage))])
def test_stages_are_copied_and_pickled_whole(twin, spark, engel, wages, regions):
    estimator = qrp.QuantileRegression(formula="foodexp ~ income", quantileProbabilities=[0.2, 0.8])
    assert repr(twin(estimator)) == repr(estimator)
    model = estimator.fit(spark.createDataFrame(engel[99:])).conformalize(engel[:99], 0.6)
    again = twin(model.setConfidenceLevel(0.8))
    assert_same_table(again.coefficients(), model.coefficients())
    assert_same_table(again.withInterval(engel), model.withInterval(engel))
    assert again.setConfidenceLevel(0.5).getConfidenceLevel() != model.getConfidenceLevel()
    assert_same_table(twin(regions).withQuantiles(wages[:9]), regions.withQuantiles(wages[:9]))


def test_joblib_and_mlflow_load_a_model_in_a_new_process(model, engel, tmp_path):
    joblib.dump(model, tmp_path / "model.joblib")
    qrp.mlflow.save_model(model.conformalize(engel[:99] * 1.01, 0.8), tmp_path / "served")
    printed = in_a_new_process(f"""
import joblib, mlflow.pyfunc
served = mlflow.pyfunc.load_model({str(tmp_path / "served")!r}).predict(engel)
print(round(served["q0.5"][0]), served.shape[1], served.columns[-1])
print(round(joblib.load({str(tmp_path / "model.joblib")!r}).transform(engel).prediction[0]))
""")
    # quantreg's median line is 81.48 + 0.5602 income.
    assert printed == ["317", "21", "upper0.8", "317"]


def test_a_logged_model_comes_back_with_its_methods(model, tmp_path, monkeypatch):
    monkeypatch.setenv("MLFLOW_ALLOW_FILE_STORE", "true")
    monkeypatch.setenv("MLFLOW_TRACKING_URI", tmp_path.as_uri() + "/runs")
    with mlflow.start_run():
        logged = qrp.mlflow.log_model(model)
    assert_same_table(qrp.mlflow.load_model(logged.model_uri).coefficients(), model.coefficients())


@pytest.mark.parametrize("convert", [pl.from_pandas, pa.Table.from_pandas])
def test_other_frames_give_pandas_numbers_and_come_back_as_they_came(convert, wages, wage_model):
    frame = wages.assign(education=wages.education.astype("Int64").mask(wages.index == 3))
    foreign = convert(frame)
    estimator = qrp.QuantileRegression(formula="wage ~ education + region", standardErrors="ker")
    assert_same_table(estimator.fit(foreign).coefficients(), estimator.fit(frame).coefficients())
    for invalid in ("keep", "skip"):
        model = wage_model.copy().setHandleInvalid(invalid)
        scored, expected = model.transform(foreign), model.transform(frame)
        assert type(scored) is type(foreign)
        assert len(scored) == len(frame) - (invalid == "skip")
        np.testing.assert_allclose(scored["prediction"].to_numpy(), expected.prediction)
        np.testing.assert_allclose(scored.to_pandas().quantiles[9], expected.quantiles.iloc[9])


def test_polars_types_keep_their_meaning():
    size = pl.Series(["small", "large"] * 10)
    frame = pl.DataFrame(
        {
            "y": [1.0, 3.0] * 10,
            "enum": size.cast(pl.Enum(["small", "large"])),
            "category": size.cast(pl.Categorical),
            "id": [2**60, 2**60 + 1] * 9 + [None, None],
            "unread": pl.Series([object()] * 20, dtype=pl.Object),
        }
    )

    def fit(formula):
        return qrp.QuantileRegression(formula=formula, standardErrors="none").fit(frame)

    assert fit("y ~ enum").terms()[1] == "enumlarge"
    assert fit("y ~ category").terms()[1] == "categorysmall"
    assert fit("y ~ factor(id)").terms()[1] == f"factor(id){2**60 + 1}"
    with pytest.raises(TypeError, match="Collect it first"):
        qrp.QuantileRegression(formula="y ~ 1").fit(frame.lazy())


def test_a_limits_column_is_read_from_a_frame(engel):
    capped = engel.assign(cap=700.0, foodexp=engel.foodexp.clip(upper=700))
    estimator = qrp.QuantileRegression(formula="log(foodexp) ~ income", quantileProbabilities=0.3)
    by_row = estimator.copy().setCensoredAbove("log(cap)").fit(capped)
    fixed = estimator.copy().setCensoredAbove("log(700)").fit(capped)
    pd.testing.assert_series_equal(by_row.coefficients().estimate, fixed.coefficients().estimate)
