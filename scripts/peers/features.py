"""Times each feature from Python, for FeatureBenchmark, and prints the seconds as JSON.

The arguments are pyspark or pandas, the folder of the tables, and the cases.
"""

import json
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import pandas as pd

import qrp


def reader(library: str) -> Callable[[str], Any]:
    return pd.read_parquet if library == "pandas" else qrp.session().read.parquet


def force(result: object) -> None:
    if hasattr(result, "write"):
        result.write.format("noop").mode("overwrite").save()


def fit(case: dict[str, Any], rows: Any) -> None:
    grouped = "groupCols" in case["options"]
    kind = qrp.GroupedQuantileRegression if grouped else qrp.QuantileRegression
    model = kind(formula=case["formula"], **case["options"]).fit(rows)
    force(model.coefficients())


def questions(model: Any, rows: Any, points: Any) -> dict[str, Callable[[], object]]:
    gap = qrp.QuantileRegression(formula="y ~ v + age")
    return {
        "predict": lambda: force(model.withQuantiles(rows)),
        "evaluate": lambda: model.evaluate(rows),
        "conformalize": lambda: model.conformalize(rows, 0.9),
        "curve --average": lambda: model.curve(rows, average=True, sampled=True),
        "marginal": lambda: model.marginal(rows),
        "decompose": lambda: gap.decompose(rows, ("s", "f", "m")),
        "crossings": lambda: model.crossings(rows),
        "curve": lambda: model.curve(points),
        "cdf": lambda: model.cdf([0, 1, 2], points),
        "functional": lambda: model.functional("huber", points),
        "partial": lambda: model.partiallyLinear(points),
        "test": lambda: model.test("age", null="constant"),
        "vcov": lambda: model.vcov(),
        "kernel": lambda: model.kernel([1, 0, 0, 0, 0, 0, 0]),
        "export": lambda: model.sql("rows"),
    }


def timed(title: str, work: Callable[[], object]) -> tuple[str, float]:
    start = time.perf_counter()
    work()
    return title, time.perf_counter() - start


def measure(fitted: Any, rows: Any, points: Any, cases: Any) -> Iterator[tuple[str, float]]:
    for case in cases["fits"]:
        yield timed(case["title"], partial(fit, case, fitted))
    model = qrp.QuantileRegression(formula=cases["asked"]).fit(fitted)
    for name, work in questions(model, rows, points).items():
        yield timed(f"`{name}`", work)


def main(library: str, folder: str, cases: Any) -> None:
    warnings.simplefilter("ignore", qrp.QrpWarning)
    read = reader(library)
    # The first round only warms Java up.
    rounds = [
        list(measure(*(read(f"{folder}/{name}{size}") for name in TABLES), cases))
        for size in [cases["sizes"][0], *cases["sizes"]]
    ]
    print(json.dumps([each for one in rounds[1:] for each in one]))


TABLES = ("fitted", "rows", "points")
main(sys.argv[1], sys.argv[2], json.loads(sys.argv[3]))
