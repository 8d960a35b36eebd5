"""The evaluator."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pyspark.ml.evaluation import Evaluator

from qrp import _frames, _link
from qrp._options import EvaluatorParams

if TYPE_CHECKING:
    from pyspark.ml._typing import ParamMap


class QuantileRegressionEvaluator(EvaluatorParams, Evaluator):
    """Scores the output of a model's ``transform``, as for a ``CrossValidator``.

    The metric is a mean over the levels: ``pinball`` (the default), ``coverageError`` or
    ``pseudoR1``. The levels and the response come with the quantiles column.

    >>> evaluator = qrp.QuantileRegressionEvaluator(metricName="pseudoR1")
    >>> round(evaluator.evaluate(model.transform(engel)), 1)
    0.6
    """

    _type = "QuantileRegressionEvaluator"

    def setParams(self, **values: str | None) -> QuantileRegressionEvaluator:
        """Sets several parameters, by the constructor's keywords.

        >>> qrp.QuantileRegressionEvaluator().setParams(weightCol="w").getWeightCol()
        'w'
        """
        type(self)(**values)  # Refuses an unknown keyword.
        return self._assign(values)

    def evaluate(self, dataset: _frames.Data, params: ParamMap | None = None) -> float:
        """The metric. A pandas frame needs the ``attrs`` that ``transform`` gave it.

        >>> qrp.QuantileRegressionEvaluator().evaluate(model.transform(engel)) > 0
        True
        """
        return self.copy(params)._evaluate(dataset)

    def isLargerBetter(self) -> bool:
        """Whether a validator should seek the largest value of the metric.

        >>> qrp.QuantileRegressionEvaluator().isLargerBetter()
        False
        """
        return bool(_link.call(_link.host(), "isLargerBetter", {"stage": self._spec()}).value)

    def __repr__(self) -> str:
        return f"QuantileRegressionEvaluator({self._code()})"

    def _evaluate(self, dataset: _frames.Data) -> float:
        def reads() -> list[str]:
            names = [self.getQuantilesCol(), self.getWeightCol()]
            for described in _frames.metadata(dataset).values():
                stage = {"given": {"formula": f"{described['qrp.response']} ~ 1"}}
                names += _link.call(_link.host(), "reads", {"stage": stage}).value
            return names

        return float(_frames.to_java(dataset, reads).call("metric", {"stage": self._spec()}).value)
