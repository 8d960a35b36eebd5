"""The parameters that the estimator and its model share, as in QuantileRegressionParams.java."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from pyspark.ml.param import Param, Params, TypeConverters

from qrp._stage import Stage

T = TypeVar("T")
P = TypeVar("P", bound="QuantileRegressionParams")


def parameter(name: str, converter: Callable[[Any], T], doc: str) -> Param[T]:
    return Param(Params._dummy(), name, doc, converter)


def numbers(values: float | Iterable[float]) -> list[float]:
    """One number, or any sequence of them."""
    listed = list(values) if isinstance(values, Iterable) else [values]
    return TypeConverters.toListFloat(listed)


def texts(values: str | Iterable[str]) -> list[str]:
    """One text, or any sequence of them."""
    return TypeConverters.toListString([values] if isinstance(values, str) else list(values))


class QuantileRegressionParams(Stage):
    formula = parameter(
        "formula",
        TypeConverters.toString,
        "the model as in R; empty to use featuresCol and labelCol",
    )
    featuresCol = parameter(
        "featuresCol", TypeConverters.toString, "the vector of predictors, without a formula"
    )
    labelCol = parameter("labelCol", TypeConverters.toString, "the response, without a formula")
    fitIntercept = parameter(
        "fitIntercept", TypeConverters.toBoolean, "whether to add an intercept, without a formula"
    )
    quantileProbabilities = parameter(
        "quantileProbabilities", numbers, "the quantile levels, inside (0, 1)"
    )
    method = parameter(
        "method", TypeConverters.toString, "how the local fits are combined: exact or average"
    )
    shards = parameter(
        "shards", TypeConverters.toInt, "the number of local fits; 0 to choose it from the data"
    )
    projection = parameter(
        "projection",
        TypeConverters.toInt,
        "the number of B-splines in tau on which an average is projected; 0 for none",
    )
    standardErrors = parameter(
        "standardErrors",
        TypeConverters.toString,
        "how the covariance is estimated: auto, boot, window, ker, nid, shards or none",
    )
    refits = parameter(
        "refits",
        TypeConverters.toInt,
        "the number of bootstrap refits; 0 to choose it from the model",
    )
    regParam = parameter(
        "regParam",
        TypeConverters.toFloat,
        "the lasso's lambda; 0 for no lasso, or for one that is chosen by a rule",
    )
    lasso = parameter(
        "lasso",
        TypeConverters.toString,
        "the rule that chooses the lasso's lambda: auto or cv; empty to use regParam",
    )
    standardization = parameter(
        "standardization",
        TypeConverters.toBoolean,
        "whether the lasso weighs each coefficient by its column's standard deviation",
    )
    folds = parameter(
        "folds",
        TypeConverters.toInt,
        "the number of folds of the lasso's cross-validation",
    )
    lambdas = parameter(
        "lambdas",
        numbers,
        "the values of lambda to cross-validate; empty to choose them from the data",
    )
    focus = parameter(
        "focus",
        texts,
        "the terms that the lasso leaves free, and whose errors stay valid after selection",
    )
    weightCol = parameter(
        "weightCol", TypeConverters.toString, "the row weights; empty for equal weights"
    )
    clusterCol = parameter(
        "clusterCol",
        TypeConverters.toString,
        "the unit within which rows may be dependent; empty for none",
    )
    missing = parameter(
        "missing", TypeConverters.toString, "what a fit does with incomplete rows: drop or error"
    )
    aggregationDepth = parameter(
        "aggregationDepth", TypeConverters.toInt, "the depth of the tree that merges sums"
    )
    confidenceLevel = parameter(
        "confidenceLevel", TypeConverters.toFloat, "the coverage of intervals and bands"
    )
    draws = parameter(
        "draws", TypeConverters.toInt, "the number of simulated paths for bands and tests"
    )
    seed = parameter(
        "seed", TypeConverters.toInt, "the seed of the shards, the refits and the simulated paths"
    )
    predictionCol = parameter(
        "predictionCol",
        TypeConverters.toString,
        "the output for the level nearest to the median; empty for none",
    )
    quantilesCol = parameter(
        "quantilesCol",
        TypeConverters.toString,
        "the output for the vector of all levels; empty for none",
    )
    rearrange = parameter(
        "rearrange",
        TypeConverters.toBoolean,
        "whether predicted quantiles are sorted so that they never cross",
    )
    handleInvalid = parameter(
        "handleInvalid",
        TypeConverters.toString,
        "what prediction does with a row that it cannot score: keep (as null), skip or error",
    )

    def __init__(self) -> None:
        super().__init__()
        self._setDefault(
            formula="",
            featuresCol="features",
            labelCol="label",
            fitIntercept=True,
            quantileProbabilities=[k / 20 for k in range(1, 20)],
            method="exact",
            shards=0,
            projection=0,
            standardErrors="auto",
            refits=0,
            regParam=0.0,
            lasso="",
            standardization=True,
            folds=5,
            lambdas=[],
            focus=[],
            weightCol="",
            clusterCol="",
            missing="drop",
            aggregationDepth=2,
            confidenceLevel=0.95,
            draws=2000,
            seed=1,
            predictionCol="prediction",
            quantilesCol="quantiles",
            rearrange=True,
            handleInvalid="keep",
        )

    def getFormula(self) -> str:
        return self.getOrDefault(self.formula)

    def getFeaturesCol(self) -> str:
        return self.getOrDefault(self.featuresCol)

    def getLabelCol(self) -> str:
        return self.getOrDefault(self.labelCol)

    def getFitIntercept(self) -> bool:
        return self.getOrDefault(self.fitIntercept)

    def getQuantileProbabilities(self) -> list[float]:
        return list(self.getOrDefault(self.quantileProbabilities))

    def getMethod(self) -> str:
        return self.getOrDefault(self.method)

    def getShards(self) -> int:
        return self.getOrDefault(self.shards)

    def getProjection(self) -> int:
        return self.getOrDefault(self.projection)

    def getStandardErrors(self) -> str:
        return self.getOrDefault(self.standardErrors)

    def getRefits(self) -> int:
        return self.getOrDefault(self.refits)

    def getRegParam(self) -> float:
        return self.getOrDefault(self.regParam)

    def getLasso(self) -> str:
        return self.getOrDefault(self.lasso)

    def getStandardization(self) -> bool:
        return self.getOrDefault(self.standardization)

    def getFolds(self) -> int:
        return self.getOrDefault(self.folds)

    def getLambdas(self) -> list[float]:
        return list(self.getOrDefault(self.lambdas))

    def getFocus(self) -> list[str]:
        return list(self.getOrDefault(self.focus))

    def getWeightCol(self) -> str:
        return self.getOrDefault(self.weightCol)

    def getClusterCol(self) -> str:
        return self.getOrDefault(self.clusterCol)

    def getMissing(self) -> str:
        return self.getOrDefault(self.missing)

    def getAggregationDepth(self) -> int:
        return self.getOrDefault(self.aggregationDepth)

    def getConfidenceLevel(self) -> float:
        return self.getOrDefault(self.confidenceLevel)

    def getDraws(self) -> int:
        return self.getOrDefault(self.draws)

    def getSeed(self) -> int:
        return self.getOrDefault(self.seed)

    def getPredictionCol(self) -> str:
        return self.getOrDefault(self.predictionCol)

    def getQuantilesCol(self) -> str:
        return self.getOrDefault(self.quantilesCol)

    def getRearrange(self) -> bool:
        return self.getOrDefault(self.rearrange)

    def getHandleInvalid(self) -> str:
        return self.getOrDefault(self.handleInvalid)

    def setConfidenceLevel(self: P, value: float) -> P:
        return self._set(confidenceLevel=value)

    def setDraws(self: P, value: int) -> P:
        return self._set(draws=value)

    def setSeed(self: P, value: int) -> P:
        return self._set(seed=value)

    def setPredictionCol(self: P, value: str) -> P:
        return self._set(predictionCol=value)

    def setQuantilesCol(self: P, value: str) -> P:
        return self._set(quantilesCol=value)

    def setRearrange(self: P, value: bool) -> P:
        return self._set(rearrange=value)

    def setHandleInvalid(self: P, value: str) -> P:
        return self._set(handleInvalid=value)
