"""Rewrites the tests' conformal intervals from MAPIE, on scikit-learn's exact fits.

Of Engel's households, every third is fitted, the next calibrates, and the next is predicted.
"""

from pathlib import Path

import pandas as pd
from mapie.regression import ConformalizedQuantileRegressor
from sklearn.linear_model import QuantileRegressor

ROOT = Path(__file__).resolve().parent.parent
engel = pd.read_csv(ROOT / "examples/data/engel.csv")
x, y = engel[["income"]].to_numpy(), engel.foodexp.to_numpy()
tables = []
for coverage in (0.5, 0.8, 0.9):
    taus = [(1 - coverage) / 2, (1 + coverage) / 2, 0.5]
    fits = [QuantileRegressor(quantile=tau, alpha=0).fit(x[::3], y[::3]) for tau in taus]
    conformal = ConformalizedQuantileRegressor(fits, confidence_level=coverage, prefit=True)
    conformal.conformalize(x[1::3], y[1::3])
    ends = conformal.predict_interval(x[2:30:3], symmetric_correction=True)[1][:, :, 0]
    tables.append(
        pd.DataFrame(
            {"coverage": coverage, "income": x[2:30:3, 0], "lower": ends[:, 0], "upper": ends[:, 1]}
        )
    )
target = ROOT / "spark-core-module/src/test/resources/reference/conformal-mapie.csv"
pd.concat(tables).to_csv(target, index=False)
