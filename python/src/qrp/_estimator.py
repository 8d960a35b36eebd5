"""The estimator."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, overload

import pandas as pd
from pyspark.ml.wrapper import JavaEstimator

from qrp import _frames, _link, _target
from qrp._fitter import Fitter
from qrp._model import QuantileRegressionModel
from qrp._plot import Plot

if TYPE_CHECKING:
    from pyspark.ml._typing import ParamMap


class QuantileRegression(Fitter, JavaEstimator[QuantileRegressionModel]):
    """Fits a conditional quantile at many levels at once, by minimising the check loss on all rows.

    The parameters are Java's, and one that is None has its default. ``explainParams()`` describes
    them. Each also has a getter and a setter.

    >>> estimator = qrp.QuantileRegression(formula="foodexp ~ income", standardErrors="ker")
    >>> estimator.setQuantileProbabilities([0.1, 0.5]).fit(engel).levels()
    [0.1, 0.5]
    """

    _type = "QuantileRegression"

    @overload
    def fit(
        self, dataset: _frames.Data, params: ParamMap | None = None
    ) -> QuantileRegressionModel: ...

    @overload
    def fit(
        self, dataset: _frames.Data, params: list[ParamMap] | tuple[ParamMap]
    ) -> list[QuantileRegressionModel]: ...

    def fit(
        self,
        dataset: _frames.Data,
        params: ParamMap | list[ParamMap] | tuple[ParamMap] | None = None,
    ) -> QuantileRegressionModel | list[QuantileRegressionModel]:
        """Fits a Spark or pandas DataFrame. A list of parameter maps gives a list of models.

        As the command does, it also checks the fit along each predictor, and warns if it is poor.

        >>> median = qrp.QuantileRegression(formula="foodexp ~ income", quantileProbabilities=0.5)
        >>> median.fit(engel).coefficients()[["term", "estimate"]].round(2)
                  term  estimate
        0  (Intercept)     81.48
        1       income      0.56
        """
        if isinstance(params, list | tuple):
            return self.fitAll(dataset, [self.copy(each) for each in params])
        return self.copy(params)._fit(dataset)

    @staticmethod
    def fitAll(
        dataset: _frames.Data, estimators: Sequence[QuantileRegression]
    ) -> list[QuantileRegressionModel]:
        """Fits several models from one reading of the data.

        >>> formulas = ["foodexp ~ income", "foodexp ~ log(income)"]
        >>> estimators = [qrp.QuantileRegression(formula=each) for each in formulas]
        >>> [fit.terms()[1] for fit in qrp.QuantileRegression.fitAll(engel, estimators)]
        ['income', 'log(income)']
        """
        return fit_all(dataset, estimators, check=True)

    def plan(
        self,
        dataset: _frames.Data,
        *,
        rows: float = 0,
        tolerance: float = 1.0,
        failure: float = 0.05,
    ) -> dict[str, float]:
        """Sizes a fit without running it: its shards, and its memory in bytes.

        ``rows`` is the full size, if the data are a sample. ``mostShards`` is the most whose
        average stays within ``tolerance`` standard errors of the exact fit, except with the
        probability ``failure``.

        >>> plan = qrp.QuantileRegression(formula="foodexp ~ income").plan(engel, rows=1e9)
        >>> plan["rows"], plan["columns"]
        (1000000000, 2)
        """
        arguments = {
            "stage": self._spec(),
            "rows": round(rows),
            "tolerance": float(tolerance),
            "failure": float(failure),
        }
        return dict(_frames.to_java(dataset, self._reads).call("plan", arguments).value)

    def decompose(self, dataset: _frames.Data, group: tuple[str, Any, Any]) -> pd.DataFrame:
        """Splits the gap between two groups' quantiles, at the ``quantileProbabilities``.

        ``group=("sex", a, b)`` is a less b. Its ``total`` is the ``composition``, from who is in
        each group, plus the ``structure``, from how their responses depend on that.

        >>> gap = qrp.QuantileRegression(formula="log(wage) ~ education", quantileProbabilities=0.5)
        >>> gap.decompose(wages[::9], ("parttime", "no", "yes")).part.tolist()
        ['total', 'composition', 'structure']
        """
        return _frames.table(self._ask_gap(dataset, group, plot=False))

    def plotDecomposition(self, dataset: _frames.Data, group: tuple[str, Any, Any]) -> Plot:
        """Draws ``decompose``.

        >>> gap = qrp.QuantileRegression(formula="log(wage) ~ education")
        >>> gap.plotDecomposition(wages[::9], ("parttime", "no", "yes")).save(folder / "gap.svg")
        """
        return Plot(self._ask_gap(dataset, group, plot=True))

    def _ask_gap(self, dataset: _frames.Data, group: tuple[str, Any, Any], plot: bool) -> Any:
        parts = _target.two_values(group, "group")
        data = _frames.to_java(dataset, lambda: [*self._reads(), parts[0]], groups=parts[:1])
        request = {"question": "decompose", "arguments": {"group": parts}, "plot": plot}
        return data.call("ask", {"stage": self._spec(), **request}).value

    def _fit(self, dataset: _frames.Data) -> QuantileRegressionModel:
        return self.fitAll(dataset, [self])[0]

    def _create_model(self, java_model: Any) -> QuantileRegressionModel:
        return self._from_java(java_model)


def fit_all(
    dataset: _frames.Data, estimators: Sequence[QuantileRegression], check: bool
) -> list[QuantileRegressionModel]:
    """``check`` is whether to check each fit along its predictors."""
    data = _frames.to_java(dataset, lambda: [name for each in estimators for name in each._reads()])
    reply = data.call("fit", {"estimators": [each._spec() for each in estimators], "check": check})
    return [
        QuantileRegressionModel()._become(description, held)
        for description, held in zip(reply.value, reply.held, strict=True)
    ]


def response_column(formula: str) -> str:
    """The one column that a formula's left side reads."""
    return str(_link.call(_link.host(), "responseColumn", {"formula": formula}).value)
