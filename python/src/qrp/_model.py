"""The fitted model. Questions.java answers its calls."""

from __future__ import annotations

import copy
import os
from collections.abc import Iterable, Mapping
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import pandas as pd
from pyspark.ml import Model
from pyspark.ml.wrapper import JavaTransformer
from pyspark.sql import DataFrame

from qrp import _frames, _link, _target
from qrp._params import QuantileRegressionParams, numbers
from qrp._plot import Plot
from qrp._session import session
from qrp._target import Points, Target

if TYPE_CHECKING:
    from pyspark.ml._typing import ParamMap
    from typing_extensions import Unpack

Frame = TypeVar("Frame", DataFrame, pd.DataFrame)


class QuantileRegressionModel(QuantileRegressionParams, JavaTransformer, Model):
    """A fitted quantile process, from ``fit`` or ``load``. It needs the training data no more.

    A result is a pandas DataFrame with the command's columns, and NaN for what cannot be estimated.
    ``curve``, ``cdf``, ``functional`` and ``test`` ask about a *target* at the points ``at``, or at
    the typical row without them. The target is the quantile, unless these keywords change it:

    ``derivative="x"``, ``order=2``
        Its derivative in a column.
    ``contrast=("x", a, b)``
        The target with a column set to a, less that with it set to b.
    ``smooth=True``
        Only the intercept and the smooth terms.
    ``average=True``, ``weights="w"``, ``sampled=True``
        Its mean over the points, which may be weighted, and may be taken as a sample.

    >>> print(model)  # doctest: +ELLIPSIS
    foodexp ~ income
    235 rows, 19 levels, exact on 1 shard: proven optimal at every level.
    ...
    """

    _type = "QuantileRegressionModel"

    def __init__(self) -> None:
        super().__init__()
        self._facts: Mapping[str, Any] = {}

    def levels(self) -> list[float]:
        """The fitted levels, rising.

        >>> model.levels()[:3]
        [0.05, 0.1, 0.15]
        """
        return [level["tau"] for level in self._facts["summary"]["levels"]]

    def terms(self) -> list[str]:
        """The names of the coefficients, as R gives them.

        >>> model.terms()
        ['(Intercept)', 'income']
        """
        return list(self._facts["terms"])

    def summary(self) -> dict[str, Any]:
        """How the fit went, in the fields of the command's ``fit.json``.

        >>> model.summary()["rows"], model.summary()["levels"][0]["optimal"]
        (235, True)
        """
        return copy.deepcopy(dict(self._facts["summary"]))

    def coefficients(self) -> pd.DataFrame:
        """Each coefficient at each level, with its interval, and a band for all levels at once.

        >>> slopes = model.coefficients().query("term == 'income'").set_index("tau")
        >>> slopes.estimate[[0.1, 0.9]].round(3).tolist()
        [0.402, 0.686]
        """
        return _frames.table(self._ask("coefficients"))

    def penalties(self) -> pd.DataFrame:
        """The lambda of the lasso and of each smooth curve, and the objective, at each level.

        >>> smooth = qrp.QuantileRegression(formula="foodexp ~ s(income)", standardErrors="none")
        >>> smooth.setQuantileProbabilities(0.5).fit(engel).penalties().term.tolist()
        ['s(income)']
        """
        return _frames.table(self._ask("penalties"))

    def path(self) -> pd.DataFrame:
        """The lasso's cross-validated loss at each lambda and level.

        >>> lasso = qrp.QuantileRegression(formula="foodexp ~ income", lasso="cv", lambdas=[1, 0.1])
        >>> lasso.setQuantileProbabilities(0.5).fit(engel).path().nonzero.tolist()
        [0, 1]
        """
        return _frames.table(self._ask("path"))

    def curve(
        self,
        at: Points | None = None,
        *,
        uniform: str = "both",
        rearrange: bool = False,
        **target: Unpack[Target],
    ) -> pd.DataFrame:
        """A target at every level. The band holds over ``tau``, ``point`` or ``both``.

        ``rearrange`` sorts the quantiles and their limits, so that they never cross.

        >>> model.curve({"income": [500, 1500]}).query("tau == 0.5").estimate.round().tolist()
        [362.0, 922.0]
        >>> model.curve(contrast=("income", 1500, 500)).shape
        (19, 8)
        """
        arguments = {"uniform": uniform, "rearrange": bool(rearrange)}
        return _frames.table(self._ask_about("curve", at, target, arguments))

    def cdf(
        self, ys: float | Iterable[float], at: Points | None = None, **target: Unpack[Target]
    ) -> pd.DataFrame:
        """P(Y ≤ y) on the scale of the formula's left side, with a band that is uniform in y.

        >>> model.cdf([550, 700], {"income": 1000}).estimate.is_monotonic_increasing
        True
        """
        return _frames.table(self._ask_about("cdf", at, target, {"ys": numbers(ys)}))

    def functional(
        self, name: str, at: Points | None = None, **target: Unpack[Target]
    ) -> pd.DataFrame:
        """A summary of the distribution between the lowest and the highest level.

        The name is ``trimmed-mean``, ``interquartile-range``, ``gini``, ``huber`` or, for a
        contrast, ``wilcoxon``.

        >>> model.functional("interquartile-range", {"income": 1000}).estimate.round().tolist()
        [137.0]
        """
        return _frames.table(self._ask_about("functional", at, target, {"name": name}))

    def test(
        self,
        term: str | None = None,
        *,
        null: str = "zero",
        at: Points | None = None,
        **target: Unpack[Target],
    ) -> pd.DataFrame:
        """Tests a coefficient, a whole term or a variable, or else a target, at all levels at once.

        The null is ``zero``, ``constant``, ``nonnegative`` or ``nonpositive``. The least possible
        p-value is 1 / (draws + 1). Read that one as an upper bound.

        >>> model.test("income", null="constant").set_index("statistic").p_value.lt(0.05).to_dict()
        {'ks': True, 'cvm': True}
        """
        arguments = {"term": _target.name_of(term, "term"), "null": null}
        return _frames.table(self._ask_about("test", at, target, arguments))

    def partiallyLinear(
        self, at: Points, *, show: str = "region", taus: tuple[float, float] = (0.5, 0.5)
    ) -> pd.DataFrame:
        """The linear terms together with the smooth part at some points, as in ``qrp partial``.

        ``show`` is their joint ``region``, their ``correlation``, or the covariance ``blocks``
        between the two levels ``taus``.

        >>> formula = "log(wage) ~ education + bs(experience, df = 4)"
        >>> fit = qrp.QuantileRegression(formula=formula, quantileProbabilities=0.5).fit(wages)
        >>> fit.partiallyLinear({"experience": [5, 25]}).term.tolist()
        ['education', 'h[1]', 'h[2]']
        """
        pair = numbers(taus)
        if len(pair) != 2:
            raise ValueError(f"taus takes two levels, not {len(pair)}.")
        data = self._input(_target.frame(at))
        return _frames.table(self._ask("partiallyLinear", {"show": show, "taus": pair}, data))

    def kernel(self, loadings: Iterable[float]) -> pd.DataFrame:
        """The scaled covariance of a combination of ``terms()`` between each two levels.

        >>> list(model.kernel([1, 1000]).columns)
        ['tau1', 'tau2', 'value']
        """
        return _frames.table(self._ask("kernel", {"loadings": numbers(loadings)}))

    def evaluate(self, dataset: DataFrame | pd.DataFrame, by: str | None = None) -> pd.DataFrame:
        """Pinball loss, coverage and pseudo-R¹ by level, on data that have the response.

        ``by`` checks the fit in each category of a factor, or each tenth of a number.

        >>> model.evaluate(engel).query("tau == 0.5").coverage.round(1).tolist()
        [0.5]
        >>> model.evaluate(engel, by="income").group.nunique()
        10
        """
        by = _target.name_of(by, "by")
        facts = self._facts
        data = self._input(dataset, *facts["kinds"], facts["weights"], facts["cluster"], by)
        return _frames.table(self._ask("evaluate", {"by": by}, data))

    def transform(self, dataset: Frame, params: ParamMap | None = None) -> Frame:
        """Adds ``prediction``, at the level nearest the median, and the vector ``quantiles``.

        The result is the kind of DataFrame that was given. A pandas one keeps its index and order.

        >>> model.transform(engel).head(1).prediction.round().tolist()
        [317.0]
        >>> model.transform(spark.sql("select 500 as income")).columns
        ['income', 'prediction', 'quantiles']
        """
        return self.copy(params)._score("transform", {}, dataset)

    def withQuantiles(
        self, dataset: Frame, prefix: str = "q", taus: float | Iterable[float] = ()
    ) -> Frame:
        """Adds a column for each of ``taus``, which lie inside the fitted range, or for each level.

        >>> list(model.withQuantiles(engel, taus=[0.1, 0.42]).columns)
        ['income', 'foodexp', 'q0.1', 'q0.42']
        """
        return self._score("withQuantiles", {"prefix": prefix, "taus": numbers(taus)}, dataset)

    def withExceedance(self, dataset: Frame, column: str, threshold: float) -> Frame:
        """Adds P(Y > threshold). With levels from 0.05 to 0.95, it stays between those two.

        >>> model.withExceedance(engel, "over", 600).over.max().round(2).item()
        0.95
        """
        arguments = {"column": column, "threshold": float(threshold)}
        return self._score("withExceedance", arguments, dataset)

    def predictionWarnings(self, dataset: DataFrame | pd.DataFrame) -> list[str]:
        """Reads the data now, and counts the rows that cannot be scored or lie beyond the knots.

        Scoring a pandas frame issues these warnings by itself.

        >>> len(model.predictionWarnings(spark.sql("select null as income union select 500")))
        1
        """
        return list(self._ask("predictionWarnings", {}, self._input(dataset)))

    def plot(self, *terms: str) -> Plot:
        """The report's plots of the coefficients and the smooth terms, or of those that are named.

        >>> model.plot("income")
        <qrp.Plot: show it in a notebook, or save it>
        """
        return Plot(self._ask("plot", {"terms": [_target.name_of(t, "plot") for t in terms]}))

    def plotCurve(
        self,
        at: Points | None = None,
        *,
        uniform: str = "both",
        rearrange: bool = False,
        **target: Unpack[Target],
    ) -> Plot:
        """Draws ``curve``: against the level for a few points, and along the points for more.

        >>> model.plotCurve({"income": range(500, 2001, 100)}).save(folder / "curves.svg")
        """
        arguments = {"uniform": uniform, "rearrange": bool(rearrange)}
        return Plot(self._ask_about("plotCurve", at, target, arguments))

    def plotCdf(
        self, ys: Iterable[float], at: Points | None = None, **target: Unpack[Target]
    ) -> Plot:
        """Draws ``cdf``.

        >>> model.plotCdf(range(500, 750, 25)).save(folder / "cdf.svg")
        """
        return Plot(self._ask_about("plotCdf", at, target, {"ys": numbers(ys)}))

    def report(self, path: str | os.PathLike[str]) -> None:
        """Writes the command's HTML report on this machine. A loaded model's has no check of fit.

        >>> model.report(folder / "engel.html")
        """
        arguments = {
            "check": self._facts.get("check"),
            "code": f"qrp.QuantileRegression({self._code()}).fit(data)",
        }
        Path(path).write_text(self._ask("report", arguments), encoding="utf-8")

    def __repr__(self) -> str:
        return str(self._facts.get("text", self.uid))

    def _repr_html_(self) -> str:
        overview = self._facts["overview"]
        formula, *sentences = map(escape, overview["sentences"])
        heading, *rows = overview["table"]

        def line(cells: list[str], tag: str) -> str:
            return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

        # The classes keep Jupyter from typesetting what lies between two dollar signs.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><p><code>{formula}</code></p>'
            f"<p>{'<br>'.join(sentences)}</p>"
            f'<table class="dataframe"><thead>{line(heading, "th")}</thead>'
            f"<tbody>{''.join(line(row, 'td') for row in rows)}</tbody></table>"
            f"<p>{escape(overview['rest'])}</p></div>"
        )

    def _become(self, description: Mapping[str, Any], held: Any) -> QuantileRegressionModel:
        self._facts, self._held = description, held
        return super()._become(description, held)

    def _transform(self, dataset: DataFrame) -> DataFrame:
        return self._score("transform", {}, dataset)

    def _input(self, dataset: DataFrame | pd.DataFrame, *others: str) -> _frames.Input:
        return _frames.to_spark(
            dataset,
            lambda: [*self._facts["predictors"], *others],
            not_text=[name for name, kind in self._facts["kinds"].items() if kind != "TEXT"],
        )

    def _call(self, name: str, arguments: Mapping[str, Any], data: _frames.Input) -> _link.Reply:
        return data.call(name, {"stage": self._spec(), **arguments}, self._held)

    def _ask(
        self,
        name: str,
        arguments: Mapping[str, Any] | None = None,
        data: _frames.Input | None = None,
    ) -> Any:
        return self._call(name, arguments or {}, data or _frames.Input(session())).value

    def _ask_about(
        self, name: str, at: Points | None, target: Target, arguments: Mapping[str, Any]
    ) -> Any:
        spec = _target.spec(target)
        data = None
        if at is not None:
            data = self._input(_target.frame(at), spec["weights"], self._facts["cluster"])
        return self._ask(name, {"target": spec, **arguments}, data)

    def _score(self, name: str, arguments: Mapping[str, Any], dataset: Frame) -> Frame:
        data = self._input(dataset)
        rows = self._call(name, arguments, data).rows
        assert rows is not None
        if not isinstance(dataset, pd.DataFrame):
            return rows
        _link.warn(self._ask("predictionWarnings", {}, data))
        return _frames.with_columns(dataset, rows)
