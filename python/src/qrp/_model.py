"""The fitted model. Calls.java and the package dev.qrp.questions answer its calls."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
from pyspark.sql import DataFrame

from qrp import _frames, _link, _target
from qrp._params import numbers, texts, thresholds
from qrp._plot import Plot
from qrp._predictor import Predictor
from qrp._target import Choice, Points, Target

if TYPE_CHECKING:
    from typing_extensions import Unpack


class QuantileRegressionModel(Predictor):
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

    ``curve`` and ``test`` also take these:

    ``taus=[0.1, 0.9]``, ``between=(0.9, 0.1)``
        Only those levels, or the target at one less that at the other.
    ``variable="x"``
        Every term that uses a column.

    >>> print(model)  # doctest: +ELLIPSIS
    foodexp ~ income
    235 rows, 19 levels, exact on 1 shard: proven optimal at every level.
    ...
    """

    _type = "QuantileRegressionModel"

    def terms(self) -> list[str]:
        """The names of the coefficients, as R gives them.

        >>> model.terms()
        ['(Intercept)', 'income']
        """
        return list(self._facts["terms"])

    def coefficients(self) -> pd.DataFrame:
        """Each coefficient at each level, with its interval, and a band for all levels at once.

        >>> slopes = model.coefficients().query("term == 'income'").set_index("tau")
        >>> slopes.estimate[[0.1, 0.9]].round(3).tolist()
        [0.402, 0.686]
        """
        return _frames.table(self._ask("coefficients"))

    def diagnostics(self) -> pd.DataFrame:
        """Measures of the fit by level: pseudo-R¹, a panel's bias, an instrument's strength.

        >>> model.diagnostics().query("tau == 0.5").value.round(2).tolist()
        [0.62]
        """
        return _frames.table(self._ask("diagnostics"))

    def effects(self) -> pd.DataFrame | DataFrame:
        """A panel's intercept for each unit and level. Those that Spark fitted stay on Spark.

        >>> panel = qrp.QuantileRegression(formula="wage ~ education | region")
        >>> panel.setQuantileProbabilities(0.5).fit(wages).effects().shape
        (4, 4)
        """
        reply = self._call("effects", {}, _frames.Input(_link.host(self._held)))
        return _frames.table(reply.value) if reply.rows is None else reply.rows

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
        term: str | Iterable[str] | None = None,
        uniform: str = "both",
        rearrange: bool = False,
        **target: Unpack[Choice],
    ) -> pd.DataFrame:
        """A target at every level. The band holds over ``tau``, ``point`` or ``both``.

        ``rearrange`` makes the quantiles and their limits rise with the level. ``term`` takes
        a coefficient in place of a target.

        >>> model.curve({"income": [500, 1500]}).query("tau == 0.5").estimate.round().tolist()
        [362.0, 922.0]
        >>> model.curve(contrast=("income", 1500, 500)).shape
        (19, 8)
        """
        arguments = {"uniform": uniform, "rearrange": bool(rearrange)}
        return self._table_of("curve", *self._about_some(term, at, target, arguments))

    def cdf(
        self, ys: float | Iterable[float], at: Points | None = None, **target: Unpack[Target]
    ) -> pd.DataFrame:
        """P(Y ≤ y), with y on the model's ``scale``, and with a band that is uniform in y.

        >>> model.cdf([550, 700], {"income": 1000}).estimate.is_monotonic_increasing
        True
        """
        return self._table_of("cdf", *self._about(at, target, {"ys": numbers(ys)}))

    def functional(
        self, name: str, at: Points | None = None, *, tail: float = 0.95, **target: Unpack[Target]
    ) -> pd.DataFrame:
        """A summary of the conditional distribution.

        The name is ``mean``, ``shortfall``, ``trimmed-mean``, ``interquartile-range``, ``gini``,
        ``huber`` or, for a contrast, ``wilcoxon``. Only the shortfall takes a ``tail``.

        >>> model.functional("interquartile-range", {"income": 1000}).estimate.round().tolist()
        [137.0]
        """
        arguments = {"name": name, "tail": float(tail)}
        return self._table_of("functional", *self._about(at, target, arguments))

    def shortfall(
        self, tail: float, at: Points | None = None, **target: Unpack[Target]
    ) -> pd.DataFrame:
        """The mean beyond the quantile at ``tail``: below it if that is under 0.5, or else above.

        >>> model.shortfall(0.9, {"income": 1000}).estimate.round(-2).tolist()
        [800.0]
        """
        return self.functional("shortfall", at, tail=tail, **target)

    def test(
        self,
        term: str | Iterable[str] | None = None,
        *,
        null: str = "zero",
        at: Points | None = None,
        **target: Unpack[Choice],
    ) -> pd.DataFrame:
        """Tests one or more coefficients or whole terms, or else a target, at all levels at once.

        The null is ``zero``, ``constant``, ``nonnegative`` or ``nonpositive``. The least possible
        p-value is 1 / (draws + 1). Read that one as an upper bound.

        >>> model.test("income", null="constant").set_index("statistic").p_value.lt(0.05).to_dict()
        {'ks': True, 'cvm': True}
        """
        return self._table_of("test", *self._about_some(term, at, target, {"hypothesis": null}))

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
        return self._table_of("partial", {"show": show, "taus": pair}, self._points(at))

    def crossings(self, at: Points) -> pd.DataFrame:
        """The share of the points at which each level's fitted quantile lies above the next one's.

        >>> list(model.crossings(engel).columns)
        ['lower_tau', 'upper_tau', 'points', 'share', 'largest']
        """
        return self._table_of("crossings", {}, self._points(at))

    def kernel(self, loadings: Iterable[float]) -> pd.DataFrame:
        """The scaled covariance of a combination of ``terms()`` between each two levels.

        >>> list(model.kernel([1, 1000]).columns)
        ['tau1', 'tau2', 'value']
        """
        return self._table_of("kernel", {"loadings": numbers(loadings)})

    def vcov(
        self, terms: str | Iterable[str] = (), taus: float | Iterable[float] = ()
    ) -> pd.DataFrame:
        """The covariance of some coefficients or whole terms, within and between some levels.

        >>> model.vcov("income", [0.1, 0.9])[["tau1", "tau2"]].to_numpy().tolist()
        [[0.1, 0.1], [0.1, 0.9], [0.9, 0.1], [0.9, 0.9]]
        """
        return self._table_of("vcov", {"terms": texts(terms), "taus": numbers(taus)})

    def marginal(
        self,
        at: Points,
        taus: float | Iterable[float] = (),
        *,
        contrast: tuple[str, Any, Any] | None = None,
        derivative: str | None = None,
        weights: str | None = None,
        sampled: bool = False,
    ) -> pd.DataFrame:
        """Quantiles of the response over the whole population ``at``, by default its deciles.

        ``contrast=("x", a, b)`` gives those with everyone at a, less those with everyone at b.
        ``derivative="x"`` gives the effect of a small shift in x for everyone. ``sampled`` adds
        the points' variation to the standard errors. The points have the model's weights unless
        ``weights`` names others.

        >>> model.marginal(engel, 0.5, sampled=True).estimate.round(-2).tolist()
        [600.0]
        """
        arguments = _target.population(taus, contrast, derivative, weights, sampled)
        return self._table_of("marginal", arguments, self._points(at, arguments["weights"]))

    def plotMarginal(
        self,
        at: Points,
        taus: float | Iterable[float] = (),
        *,
        contrast: tuple[str, Any, Any] | None = None,
        derivative: str | None = None,
        weights: str | None = None,
        sampled: bool = False,
    ) -> Plot:
        """Draws ``marginal``.

        >>> model.plotMarginal(engel, [0.4, 0.5, 0.6]).save(folder / "marginal.svg")
        """
        arguments = _target.population(taus, contrast, derivative, weights, sampled)
        return self._plot_of("marginal", arguments, self._points(at, arguments["weights"]))

    def sql(
        self,
        table: str,
        dialect: str = "spark",
        *,
        taus: float | Iterable[float] = (),
        coverages: float | Iterable[float] = (),
        prefix: str = "q",
        exceed: float | str | Iterable[float | str] = (),
        rank: bool = False,
        confidence: bool = False,
    ) -> str:
        """One SELECT that adds the columns of ``withQuantiles`` and ``withInterval`` to a table.

        The dialect is ``spark``, ``duckdb``, ``postgres`` or ``sqlite``. The last three arguments
        add the columns of ``withExceedance``, ``withRank`` and ``withConfidence``.

        >>> spark.sql("select 500 as income").createOrReplaceTempView("homes")
        >>> spark.sql(model.sql("homes", taus=0.5)).columns
        ['income', 'q0.5']
        """
        arguments = {
            "taus": numbers(taus),
            "intervals": numbers(coverages),
            "prefix": prefix,
            "thresholds": thresholds(exceed),
            "rank": bool(rank),
            "confidence": bool(confidence),
        }
        request = {"table": table, "dialect": dialect, "arguments": arguments}
        return str(self._ask("export", request))

    def calibration(self) -> pd.DataFrame:
        """The margins that ``conformalize`` found.

        >>> model.calibration().empty
        True
        """
        return _frames.table(self._ask("calibration"))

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
        term: str | Iterable[str] | None = None,
        uniform: str = "both",
        rearrange: bool = False,
        data: _frames.Data | None = None,
        bands: bool = True,
        facet: str | None = None,
        **target: Unpack[Choice],
    ) -> Plot:
        """Draws ``curve``: against the level for a few points, and along the points for more.

        A sample of the rows ``data`` lies under the curves. ``facet`` names a column for each of
        whose values there is a panel.

        >>> model.plotCurve({"income": range(500, 2001, 100)}).save(folder / "curves.svg")
        """
        style = _target.style(bands, facet)
        arguments = {"uniform": uniform, "rearrange": bool(rearrange), "plot": style}
        if data is not None:
            arguments["dots"] = self._ask("dots", {}, self._with_response(data))
        return self._plot_of("curve", *self._about_some(term, at, target, arguments))

    def plotCdf(
        self,
        ys: Iterable[float],
        at: Points | None = None,
        *,
        bands: bool = True,
        facet: str | None = None,
        **target: Unpack[Target],
    ) -> Plot:
        """Draws ``cdf``.

        >>> model.plotCdf(range(500, 750, 25)).save(folder / "cdf.svg")
        """
        arguments = {"ys": numbers(ys), "plot": _target.style(bands, facet)}
        return self._plot_of("cdf", *self._about(at, target, arguments))

    def report(self, path: str | os.PathLike[str]) -> None:
        """Writes the command's HTML report on this machine. A loaded model's has no check of fit.

        >>> model.report(folder / "engel.html")
        """
        arguments = {
            "check": self._facts.get("check"),
            "code": f"qrp.QuantileRegression({self._code()}).fit(data)",
        }
        Path(path).write_text(self._ask("report", arguments), encoding="utf-8")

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

    def _packed(self) -> list[str]:
        held = self._held
        return [held.fit, held.covariance] if isinstance(held, _link.Files) else self._ask("files")

    def _unpacked(self, packed: list[str]) -> tuple[Mapping[str, Any], Any]:
        held = _link.Files(*packed)
        return _link.call(_link.host(), "describe", {}, held=held).value[0], held

    def _about_some(
        self,
        term: str | Iterable[str] | None,
        at: Points | None,
        keywords: Choice,
        arguments: Mapping[str, Any],
    ) -> tuple[dict[str, Any], _frames.Input | None]:
        choice, target = _target.chosen(term, keywords)
        return self._about(at, target, {"choice": choice, **arguments})

    def _points(self, at: Points, weights: str = "") -> _frames.Input:
        return self._input(
            _target.frame(at), weights or self._facts["weights"], *self._facts["dependence"]
        )

    def _about(
        self, at: Points | None, target: Target, arguments: Mapping[str, Any]
    ) -> tuple[dict[str, Any], _frames.Input | None]:
        spec = _target.spec(target)
        points = None if at is None else self._points(at, spec["weights"])
        return {"target": spec, **arguments}, points
