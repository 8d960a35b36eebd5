"""PySpark loads a pipeline's stages by their Java names, so those names import here too."""

from qrp import (
    GroupedQuantileRegression,
    GroupedQuantileRegressionModel,
    QuantileRegression,
    QuantileRegressionEvaluator,
    QuantileRegressionModel,
)

__all__ = [
    "GroupedQuantileRegression",
    "GroupedQuantileRegressionModel",
    "QuantileRegression",
    "QuantileRegressionEvaluator",
    "QuantileRegressionModel",
]
