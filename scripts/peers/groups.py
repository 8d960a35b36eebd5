"""Prints the seconds of a loop over statsmodels, for scripts/benchmark groups.

This is the work inside applyInPandas, without Spark's own. Arguments: a CSV file and the levels.
"""

import sys
import time

import pandas as pd
import statsmodels.api as sm

rows = pd.read_csv(sys.argv[1])
start = time.perf_counter()
for _, group in rows.groupby("shop"):
    model = sm.QuantReg(group.y.to_numpy(), sm.add_constant(group[["x1", "x2"]].to_numpy()))
    for tau in sys.argv[2].split(","):
        model.fit(q=float(tau))
print(time.perf_counter() - start)
