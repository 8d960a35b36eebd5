"""What the estimator of one model and that by group share."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from pyspark.ml.wrapper import JavaParams
from pyspark.sql import SparkSession

from qrp import _link
from qrp._options import EstimatorParams

if TYPE_CHECKING:
    from pyspark.ml._typing import ParamMap

E = TypeVar("E", bound="Fitter")


class Fitter(EstimatorParams):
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

    def _reads(self, host: Callable[[], SparkSession | None] = _link.host) -> list[str]:
        vectors = [] if self.getFormula() else [self.getLabelCol(), self.getFeaturesCol()]
        return [*vectors, *_link.call(host(), "reads", {"stage": self._spec()}).value]
