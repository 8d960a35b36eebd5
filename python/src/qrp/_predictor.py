"""What one model and a model by group share. Calls.java answers its calls."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

import pandas as pd
from pyspark.ml import Model
from pyspark.ml.wrapper import JavaTransformer
from pyspark.sql import DataFrame

from qrp import _foreign, _frames, _link, _target
from qrp._options import SharedParams
from qrp._params import numbers, thresholds
from qrp._plot import Plot
from qrp._stage import Stage

if TYPE_CHECKING:
    from pyspark.ml._typing import ParamMap

Frame = TypeVar("Frame", bound=_frames.Data)
M = TypeVar("M", bound="Predictor")


class Predictor(SharedParams, JavaTransformer, Model):
    def __init__(self) -> None:
        super().__init__()
        self._facts: Mapping[str, Any] = {}

    def levels(self) -> list[float]:
        """The fitted levels, rising.

        >>> model.levels()[:3]
        [0.05, 0.1, 0.15]
        """
        return list(self._facts["levels"])

    def summary(self) -> dict[str, Any]:
        """How the fit went, in the fields of the command's ``fit.json``.

        >>> model.summary()["rows"], model.summary()["levels"][0]["optimal"]
        (235, True)
        """
        return copy.deepcopy(dict(self._facts["summary"]))

    def evaluate(self, dataset: _frames.Data, by: str | None = None) -> pd.DataFrame:
        """Pinball loss, coverage and pseudo-R¹ by level, on data that have the response.

        ``by`` checks the fit in each category of a factor, or each tenth of a number.

        >>> model.evaluate(engel).query("tau == 0.5").coverage.round(1).tolist()
        [0.5]
        >>> model.evaluate(engel, by="income").group.nunique()
        10
        """
        by = _target.name_of(by, "by")
        return self._table_of("evaluate", {"by": by}, self._with_response(dataset, by))

    def evaluateInterval(
        self, dataset: _frames.Data, coverages: float | Iterable[float] = ()
    ) -> pd.DataFrame:
        """The coverage and mean width of the intervals that ``withInterval`` gives.

        >>> model.evaluateInterval(engel, 0.8).coverage.round(1).tolist()
        [0.8]
        """
        arguments = {"intervals": numbers(coverages), "ofIntervals": True}
        return self._table_of("evaluate", arguments, self._with_response(dataset))

    def transform(self, dataset: Frame, params: ParamMap | None = None) -> Frame:
        """Adds ``prediction``, at the level nearest the median, and the vector ``quantiles``.

        The result is the kind of DataFrame that was given. A pandas one keeps its index and order.

        >>> model.transform(engel).head(1).prediction.round().tolist()
        [317.0]
        >>> model.transform(spark.sql("select 500 as income")).columns
        ['income', 'prediction', 'quantiles']
        """
        return (self.copy(params) if params else self)._score({"adds": "TRANSFORM"}, dataset)

    def withQuantiles(
        self, dataset: Frame, prefix: str = "q", taus: float | Iterable[float] = ()
    ) -> Frame:
        """Adds a column for each of ``taus``, which need not be fitted, or for each level.

        >>> list(model.withQuantiles(engel, taus=[0.1, 0.42]).columns)
        ['income', 'foodexp', 'q0.1', 'q0.42']
        """
        return self._score({"prefix": prefix, "taus": numbers(taus)}, dataset)

    def withConfidence(
        self, dataset: Frame, prefix: str = "q", taus: float | Iterable[float] = ()
    ) -> Frame:
        """As ``withQuantiles``, and each quantile's pointwise confidence limits.

        >>> list(model.withConfidence(engel, taus=0.9).columns)
        ['income', 'foodexp', 'q0.9', 'q0.9_lower', 'q0.9_upper']
        """
        return self._score({"prefix": prefix, "taus": numbers(taus), "confidence": True}, dataset)

    def withExceedance(self, dataset: Frame, column: str, threshold: float | str) -> Frame:
        """Adds P(Y > threshold), for a number or for each row's value in a column.

        >>> model.withExceedance(engel, "over", 600).over.max().round(2).item()
        1.0
        """
        arguments = {"adds": "EXCEEDANCE", "prefix": column, "thresholds": thresholds([threshold])}
        return self._score(arguments, dataset, *([threshold] if isinstance(threshold, str) else []))

    def withRank(self, dataset: Frame) -> Frame:
        """Adds ``rank``, which is P(Y ≤ the row's own response), and its normal ``z_score``.

        >>> model.withRank(engel)["rank"].mean().round(1).item()
        0.5
        """
        return self._score({"adds": "RANK"}, dataset, *self._facts["kinds"])

    def withInterval(self, dataset: Frame, coverages: float | Iterable[float] = ()) -> Frame:
        """Adds prediction intervals: calibrated if the model is, and otherwise plain quantiles.

        Without ``coverages``, it adds all that the model is calibrated for.

        >>> list(model.withInterval(engel, 0.9).columns)
        ['income', 'foodexp', 'lower0.9', 'upper0.9']
        """
        return self._score({"adds": "INTERVALS", "intervals": numbers(coverages)}, dataset)

    def conformalize(
        self: M,
        dataset: _frames.Data,
        coverages: float | Iterable[float] = 0.9,
        *,
        side: str = "both",
    ) -> M:
        """A copy whose ``withInterval`` is calibrated on rows that the model was not fitted to.

        The coverage holds for new rows that are drawn as these were, on average over x, and within
        each group of a model by group. With ``side`` ``upper`` or ``lower``, it has one end.

        >>> fit = qrp.QuantileRegression(formula="foodexp ~ income").fit(engel[99:])
        >>> fit.conformalize(engel[:99], 0.8).calibration().rows.tolist()
        [99]
        """
        arguments = {"coverages": numbers(coverages), "side": side}
        reply = self._call("calibrate", arguments, self._with_response(dataset))
        return type(self)()._become({**self._facts, **reply.value[0]}, reply.held[0])

    def predictionWarnings(self, dataset: _frames.Data) -> list[str]:
        """Reads the data now, and counts the rows that cannot be scored or lie beyond the knots.

        Scoring a pandas frame issues these warnings by itself.

        >>> len(model.predictionWarnings(spark.sql("select null as income union select 500")))
        1
        """
        return list(self._ask("predictionWarnings", {}, self._input(dataset)))

    def __repr__(self) -> str:
        return str(self._facts.get("text", self.uid))

    def _state(self) -> dict[str, Any]:
        return {**super()._state(), "facts": dict(self._facts), "fit": self._packed()}

    def _restore(self: M, state: Mapping[str, Any]) -> M:
        description, held = self._unpacked(state["fit"])
        self._become({**description, **state["facts"]}, held)
        self._paramMap.clear()
        return Stage._become(self, state, held)

    def _packed(self) -> Any:
        """The fit, in the format of a saved model."""
        raise NotImplementedError

    def _unpacked(self, packed: Any) -> tuple[Mapping[str, Any], Any]:
        """What Descriptions.java says of the fit, and what to hold for it."""
        raise NotImplementedError

    def _become(self: M, description: Mapping[str, Any], held: Any) -> M:
        self._facts, self._held = description, held
        return super()._become(description, held)

    def _transform(self, dataset: DataFrame) -> DataFrame:
        return self._score({"adds": "TRANSFORM"}, dataset)

    def _input(self, dataset: _frames.Data, *others: str) -> _frames.Input:
        return _frames.to_java(
            dataset,
            lambda: [
                *self._facts["predictors"],
                *self._facts["summary"].get("groupCols", []),
                *others,
            ],
            lambda: _link.host(self._held),
            not_text=[name for name, kind in self._facts["kinds"].items() if kind != "TEXT"],
            groups=self._facts["summary"].get("groupCols", []),
        )

    def _with_response(self, dataset: _frames.Data, *others: str) -> _frames.Input:
        facts = self._facts
        special = [facts["weights"], *facts["dependence"]]
        return self._input(dataset, *facts["kinds"], *special, *others)

    def _call(self, name: str, arguments: Mapping[str, Any], data: _frames.Input) -> _link.Reply:
        return data.call(name, {"stage": self._spec(), **arguments}, self._held)

    def _ask(
        self,
        name: str,
        arguments: Mapping[str, Any] | None = None,
        data: _frames.Input | None = None,
    ) -> Any:
        return self._call(
            name, arguments or {}, data or _frames.Input(_link.host(self._held))
        ).value

    def _table_of(
        self, question: str, arguments: Mapping[str, Any], data: _frames.Input | None = None
    ) -> pd.DataFrame:
        """The answer to one of the requests in the Java package dev.qrp.questions."""
        return _frames.table(self._ask("ask", {"question": question, "arguments": arguments}, data))

    def _plot_of(
        self, question: str, arguments: Mapping[str, Any], data: _frames.Input | None = None
    ) -> Plot:
        request = {"question": question, "arguments": arguments, "plot": True}
        return Plot(self._ask("ask", request, data))

    def _score(self, arguments: Mapping[str, Any], dataset: Frame, *others: str) -> Frame:
        scored: Frame = self._scored(arguments, dataset, *others)
        return scored

    def _scored(self, arguments: Mapping[str, Any], dataset: Any, *others: str) -> Any:
        data = self._input(dataset, *others)
        reply = self._call("predict", {"arguments": arguments}, data)
        if _frames.on_spark(dataset):
            return reply.rows
        if reply.rows is not None:
            _link.warn(self._ask("predictionWarnings", {}, data))
        native = isinstance(dataset, pd.DataFrame)
        frame = dataset if native else pd.DataFrame(index=range(len(dataset)))
        scored = _frames.with_columns(frame, reply)
        return scored if native else _foreign.with_columns(dataset, scored)
