"""The estimator."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, overload

import pandas as pd
from pyspark.ml.wrapper import JavaEstimator
from pyspark.sql import DataFrame

from qrp import _frames, _link
from qrp._model import QuantileRegressionModel
from qrp._params import QuantileRegressionParams
from qrp._session import session

if TYPE_CHECKING:
    from pyspark.ml._typing import ParamMap


class QuantileRegression(QuantileRegressionParams, JavaEstimator[QuantileRegressionModel]):
    """Fits a conditional quantile at many levels at once, by minimising the check loss on all rows.

    The parameters are Java's, and one that is None has its default. ``explainParams()`` describes
    them. Each also has a getter and a setter.

    >>> estimator = qrp.QuantileRegression(formula="foodexp ~ income", standardErrors="ker")
    >>> estimator.setQuantileProbabilities([0.1, 0.5]).fit(engel).levels()
    [0.1, 0.5]
    """

    _type = "QuantileRegression"

    def __init__(
        self,
        *,
        formula: str | None = None,
        featuresCol: str | None = None,
        labelCol: str | None = None,
        fitIntercept: bool | None = None,
        quantileProbabilities: float | Iterable[float] | None = None,
        method: str | None = None,
        shards: int | None = None,
        projection: int | None = None,
        standardErrors: str | None = None,
        refits: int | None = None,
        regParam: float | None = None,
        lasso: str | None = None,
        standardization: bool | None = None,
        folds: int | None = None,
        lambdas: float | Iterable[float] | None = None,
        focus: str | Iterable[str] | None = None,
        weightCol: str | None = None,
        clusterCol: str | None = None,
        missing: str | None = None,
        aggregationDepth: int | None = None,
        confidenceLevel: float | None = None,
        draws: int | None = None,
        seed: int | None = None,
        predictionCol: str | None = None,
        quantilesCol: str | None = None,
        rearrange: bool | None = None,
        handleInvalid: str | None = None,
    ) -> None:
        given = {name: value for name, value in locals().items() if self.hasParam(name)}
        super().__init__()
        self._assign(given)

    def setParams(self, **values: Any) -> QuantileRegression:
        """Sets several parameters, by the constructor's keywords.

        >>> qrp.QuantileRegression().setParams(method="average", shards=4).getShards()
        4
        """
        type(self)(**values)  # Refuses an unknown keyword.
        return self._assign(values)

    @overload
    def fit(
        self, dataset: DataFrame | pd.DataFrame, params: ParamMap | None = None
    ) -> QuantileRegressionModel: ...

    @overload
    def fit(
        self, dataset: DataFrame | pd.DataFrame, params: list[ParamMap] | tuple[ParamMap]
    ) -> list[QuantileRegressionModel]: ...

    def fit(
        self,
        dataset: DataFrame | pd.DataFrame,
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
        dataset: DataFrame | pd.DataFrame, estimators: Sequence[QuantileRegression]
    ) -> list[QuantileRegressionModel]:
        """Fits several models from one reading of the data.

        >>> formulas = ["foodexp ~ income", "foodexp ~ log(income)"]
        >>> estimators = [qrp.QuantileRegression(formula=each) for each in formulas]
        >>> [fit.terms()[1] for fit in qrp.QuantileRegression.fitAll(engel, estimators)]
        ['income', 'log(income)']
        """
        data = _frames.to_spark(
            dataset, lambda: [name for each in estimators for name in each._reads()]
        )
        reply = data.call("fit", {"estimators": [each._spec() for each in estimators]})
        return [
            QuantileRegressionModel()._become(description, held)
            for description, held in zip(reply.value, reply.held, strict=True)
        ]

    def plan(
        self,
        dataset: DataFrame | pd.DataFrame,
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
        return dict(_frames.to_spark(dataset, self._reads).call("plan", arguments).value)

    def __repr__(self) -> str:
        return f"QuantileRegression({self._code()})"

    def _fit(self, dataset: DataFrame | pd.DataFrame) -> QuantileRegressionModel:
        return self.fitAll(dataset, [self])[0]

    def _create_model(self, java_model: Any) -> QuantileRegressionModel:
        return self._from_java(java_model)

    def _transfer_param_map_to_java(self, pyParamMap: ParamMap) -> Any:
        """For a validator that is being saved. PySpark's own method needs a Java object."""
        twin = self.copy()
        twin._java_obj = self._to_java()
        return JavaEstimator._transfer_param_map_to_java(twin, pyParamMap)

    def _reads(self) -> list[str]:
        names = [self.getLabelCol(), self.getFeaturesCol()]
        if self.getFormula():
            names = _link.call(session(), "mentions", {"formula": self.getFormula()}).value
        return [*names, self.getWeightCol(), self.getClusterCol()]

    def setFormula(self, value: str) -> QuantileRegression:
        return self._set(formula=value)

    def setFeaturesCol(self, value: str) -> QuantileRegression:
        return self._set(featuresCol=value)

    def setLabelCol(self, value: str) -> QuantileRegression:
        return self._set(labelCol=value)

    def setFitIntercept(self, value: bool) -> QuantileRegression:
        return self._set(fitIntercept=value)

    def setQuantileProbabilities(self, value: float | Iterable[float]) -> QuantileRegression:
        return self._set(quantileProbabilities=value)

    def setMethod(self, value: str) -> QuantileRegression:
        return self._set(method=value)

    def setShards(self, value: int) -> QuantileRegression:
        return self._set(shards=value)

    def setProjection(self, value: int) -> QuantileRegression:
        return self._set(projection=value)

    def setStandardErrors(self, value: str) -> QuantileRegression:
        return self._set(standardErrors=value)

    def setRefits(self, value: int) -> QuantileRegression:
        return self._set(refits=value)

    def setRegParam(self, value: float) -> QuantileRegression:
        return self._set(regParam=value)

    def setLasso(self, value: str) -> QuantileRegression:
        return self._set(lasso=value)

    def setStandardization(self, value: bool) -> QuantileRegression:
        return self._set(standardization=value)

    def setFolds(self, value: int) -> QuantileRegression:
        return self._set(folds=value)

    def setLambdas(self, value: float | Iterable[float]) -> QuantileRegression:
        return self._set(lambdas=value)

    def setFocus(self, value: str | Iterable[str]) -> QuantileRegression:
        return self._set(focus=value)

    def setWeightCol(self, value: str) -> QuantileRegression:
        return self._set(weightCol=value)

    def setClusterCol(self, value: str) -> QuantileRegression:
        return self._set(clusterCol=value)

    def setMissing(self, value: str) -> QuantileRegression:
        return self._set(missing=value)

    def setAggregationDepth(self, value: int) -> QuantileRegression:
        return self._set(aggregationDepth=value)
