"""Paths, and the command line as the source of expected tables."""

import functools
import logging
import shlex
import signal
import threading
import time
from pathlib import Path
from unittest import mock

import pandas as pd
import pyspark
import pytest

import qrp

ON_SPARK_3 = pyspark.__version__.startswith("3.")

ROOT = Path(__file__).parents[2]
DATA = ROOT / "examples" / "data"
RESOURCES = ROOT / "spark-core-module" / "src" / "test" / "resources"

WAGE_MODEL = {
    "formula": "log(wage) ~ education + smsa + bs(experience, df = 4)",
    "quantileProbabilities": [0.1, 0.25, 0.5, 0.75, 0.9],
    "standardErrors": "window",
    "draws": 500,
    "seed": 7,
}
WAGE_FLAGS = (
    f"--formula '{WAGE_MODEL['formula']}' --taus 0.1,0.25,0.5,0.75,0.9"
    " --se window --draws 500 --seed 7"
)

MEN = pd.read_csv(DATA / "men.csv")

#: A command, and the same question in Python, of a model and the rows that it was fitted to.
QUESTIONS = {
    "curve": lambda model, rows: model.curve(),
    "curve --contrast education=16,12": lambda model, rows: model.curve(
        contrast=("education", 16, 12)
    ),
    "curve --at {men} --uniform tau --rearrange": lambda model, rows: model.curve(
        MEN, uniform="tau", rearrange=True
    ),
    "curve --at {men} --derivative experience --order 2 --smooth": lambda model, rows: model.curve(
        MEN, derivative="experience", order=2, smooth=True
    ),
    "curve --at {rows} --average --weights education --sampled": lambda model, rows: model.curve(
        rows, average=True, weights="education", sampled=True
    ),
    "cdf --at {men} --y 6,6.5": lambda model, rows: model.cdf([6, 6.5], MEN),
    "functional --name wilcoxon --contrast smsa=yes,no": lambda model, rows: model.functional(
        "wilcoxon", contrast=("smsa", "yes", "no")
    ),
    "test --term education --null constant": lambda model, rows: model.test(
        "education", null="constant"
    ),
    "test --contrast smsa=no,yes --null nonnegative": lambda model, rows: model.test(
        contrast=("smsa", "no", "yes"), null="nonnegative"
    ),
    "test --term education --term smsa --taus 0.1,0.9": lambda model, rows: model.test(
        ["education", "smsa"], taus=[0.1, 0.9]
    ),
    "test --variable experience": lambda model, rows: model.test(variable="experience"),
    "curve --term education --between 0.9,0.1": lambda model, rows: model.curve(
        term="education", between=(0.9, 0.1)
    ),
    "marginal --at {rows} --derivative education --taus 0.5": lambda model, rows: model.marginal(
        rows, 0.5, derivative="education"
    ),
    "partial --at {men}": lambda model, rows: model.partiallyLinear(MEN),
    "partial --at {men} --show correlation": lambda model, rows: model.partiallyLinear(
        MEN, show="correlation"
    ),
    "partial --at {men} --show blocks --taus 0.25,0.75": lambda model, rows: model.partiallyLinear(
        MEN, show="blocks", taus=(0.25, 0.75)
    ),
    "kernel --loadings 1,12,0,0,1,0,0": lambda model, rows: model.kernel([1, 12, 0, 0, 1, 0, 0]),
    "crossings --at {rows}": lambda model, rows: model.crossings(rows),
    "evaluate --input {rows}": lambda model, rows: model.evaluate(rows),
    "evaluate --input {rows} --by region": lambda model, rows: model.evaluate(rows, by="region"),
    "predict --input {men} --taus 0.1,0.42 --exceed 6": lambda model, rows: model.withExceedance(
        model.withQuantiles(MEN, taus=[0.1, 0.42]), "exceed6", 6
    ),
}


class Command:
    """Runs the command line in the tests' own Java, starting with a fit to the wages."""

    def __init__(self, spark, wages, folder):
        self._spark = spark
        self.folder = folder
        self.fit = folder / "fit"
        wages.to_csv(folder / "rows.csv", index=False)
        self.printed, self.warned = self.succeed(
            f"fit --quiet --input {{rows}} {WAGE_FLAGS} --output {{fit}}"
        )
        self.answer = functools.cache(self._answer)

    def run(self, line):
        """The exit status, standard output and standard error."""
        paths = {
            "men": DATA / "men.csv",
            "rows": self.folder / "rows.csv",
            "fit": self.fit,
            "folder": self.folder,
        }
        words = [word.format(**paths) for word in shlex.split(line)]
        java = self._spark._jvm.java
        arguments = self._spark.sparkContext._gateway.new_array(java.lang.String, len(words))
        for place, word in enumerate(words):
            arguments[place] = word
        out, err = java.io.StringWriter(), java.io.StringWriter()
        status = self._spark._jvm.dev.qrp.app.cli.Main.run(
            java.io.PrintWriter(out), java.io.PrintWriter(err), arguments
        )
        return status, out.toString(), err.toString()

    def succeed(self, line):
        status, out, err = self.run(line)
        assert status == 0, err
        return out, err

    def _answer(self, question, model="{fit}"):
        self.succeed(f"{question} --model {model} --output {{folder}}/answer.csv --overwrite")
        return pd.read_csv(self.folder / "answer.csv")


def assert_same_table(found, expected):
    """A CSV file writes 6.0 as 6, so a column of whole numbers may differ in type."""
    pd.testing.assert_frame_equal(found, expected, check_dtype=False, rtol=1e-9, atol=1e-12)


def eventually(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.1)
    return True


def interrupt_a_fit(spark):
    """Starts a fit that would take days, and interrupts it as a notebook does."""

    class Interrupter(logging.Handler):
        def emit(self, record):
            if record.getMessage() == "caching the rows":
                threading.Timer(1, signal.raise_signal, [signal.SIGINT]).start()

    # The filter lets few rows through, so the fit's cache stays small.
    endless = spark.range(10**15).where("hash(id) = 0").selectExpr("id as x", "sin(id) as y")
    log, interrupter = logging.getLogger("qrp"), Interrupter()
    log.setLevel(logging.INFO)
    log.addHandler(interrupter)
    # PySpark's own handler would cancel the jobs by itself, but a notebook replaces it.
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with mock.patch("qrp._waiting.QUIET_SECONDS", 0), pytest.raises(KeyboardInterrupt):
            qrp.QuantileRegression(formula="y ~ x").fit(endless)
    finally:
        signal.signal(signal.SIGINT, earlier)
        log.removeHandler(interrupter)
        log.setLevel(logging.NOTSET)
    assert eventually(lambda: "qrp" not in [thread.name for thread in threading.enumerate()])
    # Spark's cores are free again.
    assert spark.range(5).repartition(2).count() == 5
