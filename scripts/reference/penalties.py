"""Writes the least objectives of scikit-learn's lasso. Run it from the project's root."""

import itertools
from pathlib import Path

import numpy as np
from sklearn.linear_model import QuantileRegressor
from sklearn.metrics import mean_pinball_loss

OUTPUT = Path("spark-core-module/src/test/resources/reference/lasso-sklearn.csv")


def main() -> None:
    # The rows of "wide" in reference-penalties.R.
    i, j = np.ogrid[1:61, 1:151]
    x = (37 * i * j**2 + 11 * i**2 + 7 * j) % 1009 / 1009
    y = 3 * x[:, 0] - 2 * x[:, 1] + x[:, 4] + (53 * i[:, 0] ** 2) % 101 / 50
    lines = ["data,tau,lambda,plain,objective"]
    for tau, alpha in itertools.product([0.1, 0.5], [0.0003, 0.01, 0.05]):
        fit = QuantileRegressor(quantile=tau, alpha=alpha).fit(x, y)
        loss = mean_pinball_loss(y, fit.predict(x), alpha=tau)
        lines.append(f"wide,{tau},{alpha},TRUE,{loss + alpha * np.abs(fit.coef_).sum():.15g}")
    OUTPUT.write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
