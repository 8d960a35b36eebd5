"""What the estimator of one model and that by group share."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, TypeVar

from pyspark.ml.wrapper import JavaParams

from qrp import _link
from qrp._params import QuantileRegressionParams
from qrp._session import session

if TYPE_CHECKING:
    from pyspark.ml._typing import ParamMap

E = TypeVar("E", bound="Fitter")


class Fitter(QuantileRegressionParams):
    def setParams(self: E, **values: Any) -> E:
        """Sets several parameters, by the constructor's keywords.

        >>> qrp.QuantileRegression().setParams(method="average", shards=4).getShards()
        4
        """
        type(self)(**values)  # Refuses an unknown keyword.
        return self._assign(values)

    def __repr__(self) -> str:
        return f"{self._type}({self._code()})"

    def _transfer_param_map_to_java(self, pyParamMap: ParamMap) -> Any:
        """For a validator that is being saved. PySpark's own method needs a Java object."""
        twin = self.copy()
        twin._java_obj = self._to_java()
        return JavaParams._transfer_param_map_to_java(twin, pyParamMap)

    def _reads(self) -> list[str]:
        names = [self.getLabelCol(), self.getFeaturesCol()]
        if self.getFormula():
            names = _link.call(session(), "mentions", {"formula": self.getFormula()}).value
        return [*names, self.getWeightCol(), self.getClusterCol()]

    def setFormula(self: E, value: str) -> E:
        return self._set(formula=value)

    def setFeaturesCol(self: E, value: str) -> E:
        return self._set(featuresCol=value)

    def setLabelCol(self: E, value: str) -> E:
        return self._set(labelCol=value)

    def setFitIntercept(self: E, value: bool) -> E:
        return self._set(fitIntercept=value)

    def setQuantileProbabilities(self: E, value: float | Iterable[float]) -> E:
        return self._set(quantileProbabilities=value)

    def setMethod(self: E, value: str) -> E:
        return self._set(method=value)

    def setShards(self: E, value: int) -> E:
        return self._set(shards=value)

    def setProjection(self: E, value: int) -> E:
        return self._set(projection=value)

    def setStandardErrors(self: E, value: str) -> E:
        return self._set(standardErrors=value)

    def setRefits(self: E, value: int) -> E:
        return self._set(refits=value)

    def setRegParam(self: E, value: float) -> E:
        return self._set(regParam=value)

    def setLasso(self: E, value: str) -> E:
        return self._set(lasso=value)

    def setStandardization(self: E, value: bool) -> E:
        return self._set(standardization=value)

    def setFolds(self: E, value: int) -> E:
        return self._set(folds=value)

    def setLambdas(self: E, value: float | Iterable[float]) -> E:
        return self._set(lambdas=value)

    def setFocus(self: E, value: str | Iterable[str]) -> E:
        return self._set(focus=value)

    def setWeightCol(self: E, value: str) -> E:
        return self._set(weightCol=value)

    def setClusterCol(self: E, value: str) -> E:
        return self._set(clusterCol=value)

    def setMissing(self: E, value: str) -> E:
        return self._set(missing=value)

    def setAggregationDepth(self: E, value: int) -> E:
        return self._set(aggregationDepth=value)
