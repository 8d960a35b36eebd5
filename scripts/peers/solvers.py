"""Times statsmodels for scripts/benchmark. Its arguments and output are those of peers/solvers.R."""

import sys
import time

import numpy
from statsmodels.regression.quantile_regression import QuantReg

rows, columns, limit = int(sys.argv[3]), int(sys.argv[4]), float(sys.argv[6])
first, last, step = map(float, sys.argv[5].split(":"))
taus = numpy.arange(first, last + 1e-9, step)
data = numpy.fromfile(sys.argv[2], "<f8").reshape(columns + 1, rows)
x, y = data[:-1].T, data[-1]

start = time.perf_counter()
model = QuantReg(y, x)
fits = []
for tau in taus:
    fits.append(model.fit(tau).params)
    spent = time.perf_counter() - start
    if spent * len(taus) / len(fits) > 2 * limit:
        sys.exit(124)

loss = 0.0
for tau, coefficients in zip(taus, fits):
    residuals = y - x @ coefficients
    loss += residuals @ (tau - (residuals < 0))
print(spent, loss)
