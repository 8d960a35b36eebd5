"""qrp as a scikit-learn estimator. It needs the package's extra ``sklearn``."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.metrics import d2_pinball_score
from sklearn.utils.validation import check_array, check_is_fitted, column_or_1d, validate_data

from qrp._estimator import QuantileRegression, fit_all, response_column
from qrp._model import QuantileRegressionModel

__all__ = ["QuantileRegressor"]

_WEIGHTS = "sample weight"

#: With more columns than rows, so small a penalty only chooses among the exact fits.
_NEGLIGIBLE = 1e-10


class QuantileRegressor(RegressorMixin, BaseEstimator):  # type: ignore[misc]
    """Minimises the mean pinball loss plus ``alpha`` times the L1 norm, as scikit-learn's does.

    ``quantile`` may be a list. ``coef_`` then has a row for each level, and ``predict`` a column,
    with each row's values sorted so that they never cross. Only ``fit`` needs Java, unless
    there is a ``formula``.

    A ``formula`` reads the columns of the frame ``X``. ``y`` is the column that its left side
    names, and a transformation there is undone in the predictions. ``alpha`` is then 0 by default,
    and otherwise 1. With a formula, ``model_`` has all of qrp's calls, and has standard errors if
    ``standard_errors`` names a method.

    >>> from qrp.sklearn import QuantileRegressor
    >>> line = QuantileRegressor(quantile=[0.1, 0.9], alpha=0)
    >>> line.fit(engel[["income"]], engel.foodexp).coef_.round(3).tolist()
    [[0.402], [0.686]]
    >>> curve = QuantileRegressor(formula="log(foodexp) ~ log(income)").fit(engel, engel.foodexp)
    >>> curve.predict(engel.head(1)).round(-1).tolist()
    [300.0]
    """

    def __init__(
        self,
        *,
        quantile: float | Sequence[float] = 0.5,
        alpha: float | None = None,
        fit_intercept: bool = True,
        formula: str | None = None,
        standard_errors: str = "none",
    ) -> None:
        self.quantile = quantile
        self.alpha = alpha
        self.fit_intercept = fit_intercept
        self.formula = formula
        self.standard_errors = standard_errors

    def __sklearn_tags__(self) -> Any:
        """scikit-learn's regressors give one number for each response, so a list makes none."""
        tags = super().__sklearn_tags__()
        if np.ndim(self.quantile):
            tags.estimator_type = tags.regressor_tags = None
        return tags

    def fit(
        self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None
    ) -> QuantileRegressor:
        """A column that the others determine gets the coefficient 0."""
        self._levels = np.atleast_1d(np.asarray(self.quantile, np.float64))
        if self.formula is None:
            x, response = validate_data(self, X, y, dtype=np.float64, y_numeric=True)
            frame = pd.DataFrame(x, columns=[f"x{column}" for column in range(x.shape[1])])
            formula = f"y ~ {int(bool(self.fit_intercept))} + {' + '.join(frame.columns)}"
            terms = ["(Intercept)", *frame.columns]
            model = self._fitted(frame, formula, "y", response, sample_weight)
        else:
            validate_data(self, X, y, skip_check_array=True)
            formula = self.formula if self.fit_intercept else self.formula.replace("~", "~ 0 +", 1)
            column = response_column(formula)
            model = self._fitted(_named(X), formula, column, y, sample_weight)
            self.model_ = model.setScale("response").setHandleInvalid("error")
            terms = list(dict.fromkeys(["(Intercept)", *model.terms()]))
        by_term = model.coefficients().pivot_table("estimate", "tau", "term", dropna=False)
        solved = by_term.reindex(columns=terms).fillna(0).to_numpy()[self._places()]
        solved = solved if np.ndim(self.quantile) else solved[0]
        self.intercept_, self.coef_ = solved[..., 0][()], solved[..., 1:]
        return self

    def _places(self) -> NDArray[np.intp]:
        """Those of the levels among the model's, which rise."""
        return np.unique(self._levels, return_inverse=True)[1]

    def _fitted(
        self,
        predictors: pd.DataFrame,
        formula: str,
        column: str,
        y: ArrayLike,
        sample_weight: ArrayLike | None,
    ) -> QuantileRegressionModel:
        frame = predictors.assign(**{column: column_or_1d(y, dtype=np.float64, warn=True)})
        if sample_weight is not None:
            if np.isscalar(sample_weight):
                sample_weight = np.full(len(frame), sample_weight)
            weights = check_array(sample_weight, ensure_2d=False, dtype=np.float64)
            if weights.shape != (len(frame),):
                raise ValueError(f"sample_weight has the shape {weights.shape}, not that of y.")
            frame[_WEIGHTS] = weights
        alpha = float(self.formula is None) if self.alpha is None else self.alpha
        if self.formula is None and alpha == 0 and _is_underdetermined(frame):
            alpha = _NEGLIGIBLE
        estimator = QuantileRegression(
            formula=formula,
            quantileProbabilities=np.unique(self._levels),
            regParam=alpha,
            standardization=False,
            standardErrors=self.standard_errors,
            weightCol=None if sample_weight is None else _WEIGHTS,
        )
        return fit_all(frame, [estimator], check=False)[0]

    def predict(self, X: ArrayLike) -> NDArray[np.float64]:
        """The quantile of each row, or a column for each level."""
        check_is_fitted(self)
        if self.formula is not None:
            frame = _named(X)
            scored = self.model_.withQuantiles(frame, "quantile ").iloc[:, frame.shape[1] :]
            quantiles: NDArray[np.float64] = scored.to_numpy(np.float64)[:, self._places()]
            return quantiles if np.ndim(self.quantile) else quantiles[:, 0]
        x = validate_data(self, X, dtype=np.float64, reset=False)
        fitted: NDArray[np.float64] = x @ self.coef_.T + self.intercept_
        if fitted.ndim == 1:
            return fitted
        return np.sort(fitted)[:, np.argsort(np.argsort(self._levels))]

    def score(self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None) -> Any:
        """R², as in scikit-learn. For a list of levels, the mean of their pinball D²."""
        fitted = self.predict(X)
        if fitted.ndim == 1:
            return super().score(X, y, sample_weight)
        return np.mean(
            [
                d2_pinball_score(y, column, alpha=level, sample_weight=sample_weight)
                for level, column in zip(self._levels, fitted.T, strict=True)
            ]
        )


def _named(X: Any) -> pd.DataFrame:
    if not isinstance(X, pd.DataFrame):
        raise TypeError("a formula names its columns, so X must be a pandas DataFrame.")
    return X


def _is_underdetermined(frame: pd.DataFrame) -> bool:
    """The response's column stands in for the intercept's."""
    rows = int((frame[_WEIGHTS] > 0).sum()) if _WEIGHTS in frame else len(frame)
    return rows < frame.shape[1] - (_WEIGHTS in frame)
