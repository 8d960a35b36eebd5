"""Times qrp and statsmodels on a pandas frame of 2,000 rows, each in processes of its own."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any

LEVELS = [0.1, 0.25, 0.5, 0.75, 0.9]
FORMULA = "y ~ a + b + c"


def seconds(work: Callable[[], Any], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def measure(library: str) -> None:
    """Prints the seconds of the first fit with its imports, of a later fit, and of one row."""
    start = time.perf_counter()
    numpy, pandas = __import__("numpy"), __import__("pandas")
    rows = pandas.DataFrame(numpy.random.default_rng(1).normal(size=(2000, 4)), columns=[*"yabc"])
    one = rows[:1]
    if library == "qrp":
        estimator = __import__("qrp").QuantileRegression(
            formula=FORMULA, quantileProbabilities=LEVELS, standardErrors="ker"
        )
        model = estimator.fit(rows)
        fit, score = (lambda: estimator.fit(rows)), (lambda: model.withQuantiles(one))
    else:
        quantreg = __import__("statsmodels.formula.api").formula.api.quantreg

        def fit() -> list[Any]:
            peer = quantreg(FORMULA, rows)
            return [peer.fit(tau) for tau in LEVELS]

        fits = fit()

        def score() -> list[Any]:
            return [each.predict(one) for each in fits]

    print(time.perf_counter() - start, seconds(fit, 30), seconds(score, 300))


if len(sys.argv) > 1:
    measure(sys.argv[1])
else:
    for name in ("qrp", "statsmodels") * 3:
        print(name, subprocess.check_output([sys.executable, __file__, name], text=True), end="")
