import numpy as np
import pandas as pd
import pytest

import qrp


@pytest.fixture(scope="module")
def rows(spark):
    random = np.random.default_rng(1)
    frame = pd.DataFrame(random.normal(size=(300, 6)), columns=["d", "a", "b", "c", "e", "f"])
    return frame.assign(y=frame.d + 2 * frame.a + random.normal(size=300))


def test_the_objective_is_that_of_the_coefficients(rows):
    lasso = qrp.QuantileRegression(formula="y ~ .", quantileProbabilities=0.5, regParam=0.1)
    model = lasso.fit(rows)
    intercept, *slopes = model.coefficients().estimate
    x = rows.drop(columns="y")
    loss = (rows.y - intercept - x @ np.array(slopes)).abs().mean() / 2
    assert slopes[2:] == [0, 0, 0, 0]
    assert model.penalties().objective[0] == pytest.approx(
        loss + 0.1 * x.std(ddof=0) @ np.abs(slopes), rel=1e-12
    )
    with pytest.raises(ValueError, match="has no path"):
        model.path()


def test_a_saved_focus_keeps_its_errors_and_no_others(rows, tmp_path):
    lasso = qrp.QuantileRegression(formula="y ~ .", quantileProbabilities=0.5, lasso="auto")
    lasso.setFocus("d").fit(rows).save(tmp_path / "model")
    model = qrp.QuantileRegressionModel.load(tmp_path / "model")
    assert model.getFocus() == ["d"]
    assert model.coefficients().dropna().term.tolist() == ["d"]
    with pytest.raises(ValueError, match="the lasso chose its terms"):
        model.test("a", null="zero")
