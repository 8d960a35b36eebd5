"""The numbers are those of scikit-learn, quantreg and the command line."""

import json
import warnings

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import QuantileRegressor
from sklearn.metrics import mean_pinball_loss

import qrp
from support import QUESTIONS, RESOURCES, WAGE_FLAGS, WAGE_MODEL, assert_same_table


def test_coefficients_and_loss_equal_scikit_learns(spark):
    random = np.random.default_rng(1)
    x, weights = random.normal(size=(400, 3)), random.uniform(0.5, 2, 400)
    y = x @ [1, -2, 0.5] + (2 + np.tanh(x[:, 0])) * random.standard_t(3, 400)
    frame = pd.DataFrame({"features": list(x), "label": y, "w": weights})
    levels = [0.1, 0.5, 0.85]
    model = qrp.QuantileRegression(quantileProbabilities=np.array(levels), weightCol="w").fit(frame)

    losses = []
    for tau, table in model.coefficients().groupby("tau"):
        peer = QuantileRegressor(quantile=tau, alpha=0).fit(x, y, sample_weight=weights)
        np.testing.assert_allclose(table.estimate, [peer.intercept_, *peer.coef_], atol=1e-7)
        losses.append(mean_pinball_loss(y, peer.predict(x), alpha=tau, sample_weight=weights))
    assert len(losses) == len(levels)
    scored = model.setRearrange(False).transform(frame)
    evaluator = qrp.QuantileRegressionEvaluator(weightCol="w")
    assert evaluator.evaluate(scored) == pytest.approx(np.mean(losses), rel=1e-7)


def test_coefficients_and_errors_equal_quantregs(engel):
    plain = pd.read_csv(RESOURCES / "reference" / "engel.csv")
    weighted = pd.read_csv(RESOURCES / "reference" / "engel-weighted.csv")
    estimator = qrp.QuantileRegression(
        formula="foodexp ~ income", quantileProbabilities=plain.tau.unique()
    )
    cases = [(plain, "ker", ""), (plain, "nid", ""), (weighted, "ker", "w")]
    models = estimator.fit(
        engel.assign(w=1 + np.arange(1, len(engel) + 1) % 3),
        [{estimator.standardErrors: se, estimator.weightCol: w} for _, se, w in cases],
    )
    for (expected, se, _), model in zip(cases, models, strict=True):
        found = expected.merge(model.coefficients(), on=["term", "tau"], suffixes=("_r", ""))
        assert len(found) == 10
        np.testing.assert_allclose(found.estimate, found.estimate_r, rtol=1e-8)
        np.testing.assert_allclose(found.std_error, found[f"se_{se}"], rtol=1e-5)


@pytest.mark.parametrize("question", QUESTIONS)
def test_each_table_equals_the_commands(question, command, wage_model, wages):
    assert_same_table(QUESTIONS[question](wage_model, wages), command.answer(question))


def test_a_fit_equals_the_commands(command, wage_model):
    assert_same_table(wage_model.coefficients(), pd.read_csv(command.fit / "coefficients.csv"))
    assert command.printed.startswith(f"{wage_model}\n")
    expected, found = json.loads((command.fit / "fit.json").read_text()), wage_model.summary()
    assert found.keys() == expected.keys() - {"penalties", "files"}
    assert_same_table(pd.DataFrame(found["levels"]), pd.DataFrame(expected["levels"]))
    for field in ("formula", "method", "rows", "rowsDropped", "standardErrors"):
        assert found[field] == expected[field]


def test_a_plan_equals_the_commands(command, wages):
    printed, _ = command.succeed(f"plan --input {{rows}} {WAGE_FLAGS} --rows 1e8 --tolerance 0.5")
    plan = qrp.QuantileRegression(**WAGE_MODEL).plan(wages, rows=1e8, tolerance=0.5)
    lines = dict(line.rsplit(maxsplit=1) for line in printed.splitlines())
    assert lines["rows"] == f"{plan['rows']:,}"
    assert lines["most shards within the tolerance of 0.5"] == f"{plan['mostShards']:,}"


def test_warnings_and_notes_are_the_commands(command, wages, capsys):
    formula = "log(wage) ~ experience + I(2 * experience)"
    _, printed = command.succeed(
        f"fit --quiet --input {{rows}} --formula '{formula}' --taus 0.5 --se ker"
        " --output {folder}/poor"
    )
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        poor = qrp.QuantileRegression(
            formula=formula, quantileProbabilities=0.5, standardErrors="ker"
        ).fit(wages)
    ours = [each for each in caught if each.category is qrp.QrpWarning]
    notes = capsys.readouterr().err.splitlines()
    assert notes + [f"warning: {each.message}" for each in ours] == printed.splitlines()
    assert len(notes) == len(ours) == 1, "a dropped column, and a poor fit"
    assert {each.filename for each in ours} == {__file__}
    assert poor.coefficients().estimate.isna().tolist() == [False, False, True]


def fitting(**parameters):
    return lambda model, rows: qrp.QuantileRegression(**parameters).fit(rows)


FIT = "fit --input {rows} --output {folder}/refused"
MISTAKES = {
    f"{FIT} --formula 'wage ~ educaton'": fitting(formula="wage ~ educaton"),
    f"{FIT} --formula 'wage ~ bs(education'": fitting(formula="wage ~ bs(education"),
    f"{FIT} --formula 'wage ~ log(experience)'": fitting(formula="wage ~ log(experience)"),
    f"{FIT} --formula 'wage ~ 1' --taus 50": fitting(formula="wage ~ 1", quantileProbabilities=50),
    f"{FIT} --formula 'wage ~ 1' --se bot": fitting(formula="wage ~ 1", standardErrors="bot"),
    "test --model {fit} --term region": lambda model, rows: model.test("region"),
    "curve --model {fit} --derivative smsa": lambda model, rows: model.curve(derivative="smsa"),
    "predict --model {fit} --input {men} --taus 1e-9 --output {folder}/refused.csv": (
        lambda model, rows: model.withQuantiles(rows, taus=1e-9)
    ),
    "curve --model /no/model": lambda model, rows: qrp.QuantileRegressionModel.load("/no/model"),
}


@pytest.mark.parametrize("line", MISTAKES)
def test_a_mistake_has_the_commands_message_and_no_trace(line, command, wage_model, wages):
    status, _, printed = command.run(f"{line} --quiet")
    assert status == 2
    with pytest.raises(ValueError, match=r"\A[^\n]+\Z") as caught:
        MISTAKES[line](wage_model, wages)
    assert f"error: {caught.value}\n" == printed
    assert caught.value.__context__ is None


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"order": 2}, ValueError, "order needs derivative"),
        ({"average": True}, ValueError, "average needs the points"),
        ({"contrast": "income=1,2"}, ValueError, r"contrast takes \(column, a, b\)"),
        ({"derivate": "income"}, TypeError, "unexpected keyword 'derivate'"),
        ({"derivative": ["income"]}, TypeError, "derivative takes a name"),
        ({"at": [500]}, TypeError, "must be a Spark or pandas DataFrame"),
    ],
)
def test_a_wrong_target_is_refused(keywords, error, message, model):
    with pytest.raises(error, match=message):
        model.curve(**keywords)
