"""qrp as a scikit-learn estimator. It needs the package's extra ``sklearn``."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.metrics import d2_pinball_score
from sklearn.utils.validation import check_array, check_is_fitted, validate_data

from qrp._estimator import QuantileRegression, fit_all

__all__ = ["QuantileRegressor"]


class QuantileRegressor(RegressorMixin, BaseEstimator):  # type: ignore[misc]
    """Minimises the mean pinball loss plus ``alpha`` times the L1 norm, as scikit-learn's does.

    ``quantile`` may be a list. ``coef_`` then has a row for each level, and ``predict`` a column,
    with each row's values sorted so that they never cross. Only ``fit`` needs Java.

    >>> from qrp.sklearn import QuantileRegressor
    >>> line = QuantileRegressor(quantile=[0.1, 0.9], alpha=0)
    >>> line.fit(engel[["income"]], engel.foodexp).coef_.round(3).tolist()
    [[0.402], [0.686]]
    """

    def __init__(
        self,
        *,
        quantile: float | Sequence[float] = 0.5,
        alpha: float = 1.0,
        fit_intercept: bool = True,
    ) -> None:
        self.quantile = quantile
        self.alpha = alpha
        self.fit_intercept = fit_intercept

    def fit(
        self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None
    ) -> QuantileRegressor:
        """A column that the others determine gets the coefficient 0, with a warning."""
        x, response = validate_data(self, X, y, dtype=np.float64, y_numeric=True)
        names = [f"x{column}" for column in range(x.shape[1])]
        frame = pd.DataFrame(x, columns=names).assign(y=np.asarray(response, np.float64))
        if sample_weight is not None:
            if np.isscalar(sample_weight):
                sample_weight = np.full(response.shape, sample_weight)
            weights = check_array(sample_weight, ensure_2d=False, dtype=np.float64)
            if weights.shape != response.shape:
                raise ValueError(f"sample_weight has the shape {weights.shape}, not that of y.")
            frame["w"] = weights
        levels = np.atleast_1d(np.asarray(self.quantile, np.float64))
        rising, places = np.unique(levels, return_inverse=True)
        estimator = QuantileRegression(
            formula=f"y ~ {int(bool(self.fit_intercept))} + {' + '.join(names)}",
            quantileProbabilities=rising,
            regParam=self.alpha,
            standardization=False,
            standardErrors="none",
            weightCol=None if sample_weight is None else "w",
        )
        table = fit_all(frame, [estimator], check=False)[0].coefficients()
        by_term = table.pivot_table("estimate", "tau", "term", dropna=False)
        solved = by_term.reindex(columns=["(Intercept)", *names]).fillna(0).to_numpy()[places]
        solved = solved if np.ndim(self.quantile) else solved[0]
        self.intercept_, self.coef_ = solved[..., 0][()], solved[..., 1:]
        self._levels = levels
        return self

    def predict(self, X: ArrayLike) -> NDArray[np.float64]:
        """The quantile of each row, or a column for each level."""
        check_is_fitted(self)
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
