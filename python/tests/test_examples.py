"""The examples in the docstrings and the manual run."""

import contextlib
import doctest
import inspect
import io
import re
import shutil

import numpy as np
import pytest

import qrp
import qrp.mlflow
import qrp.sklearn
from qrp import _fitter, _predictor, _stage
from support import DATA, ROOT

PUBLIC = [getattr(qrp, name) for name in qrp.__all__]
MODULES = {
    qrp,
    qrp.mlflow,
    qrp.sklearn,
    _fitter,
    _predictor,
    _stage,
    *map(inspect.getmodule, PUBLIC),
}
DOCSTRINGS = {
    test.name: test
    for module in MODULES
    for test in doctest.DocTestFinder().find(module)
    if test.examples
}


@pytest.mark.parametrize("name", sorted(DOCSTRINGS))
def test_a_docstring_runs(name, spark, model, regions, engel, wages, tmp_path):
    test = DOCSTRINGS[name]
    test.globs = {
        "qrp": qrp,
        "spark": spark,
        "model": model,
        "regions": regions,
        "engel": engel,
        "wages": wages,
        "folder": tmp_path,
    }
    report = []
    assert not doctest.DocTestRunner().run(test, out=report.append).failed, "".join(report)


def test_everything_public_but_the_accessors_has_an_example():
    members = [
        member
        for owner in PUBLIC
        for name, member in inspect.getmembers(owner, inspect.isroutine)
        if str(getattr(member, "__module__", "")).startswith("qrp.")
        and not re.match("_|[gs]et(?!Params)", name)
    ]
    assert len(members) > 20
    assert [each for each in PUBLIC + members if ">>>" not in (each.__doc__ or "")] == []


def run_page(name, folder, monkeypatch):
    shutil.copytree(DATA, folder / "examples" / "data")
    monkeypatch.chdir(folder)
    page = (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")
    names = {}
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec("".join(re.findall(r"(?s)```python\n(.*?)```", page)), names)
    for shown in re.findall(r"(?s)```python\n[^`]*```\n\n```text\n(.*?)```", page):
        words, numbers = split_numbers(shown)
        assert split_numbers(printed.getvalue()) == (words, pytest.approx(numbers, 0.1, 0.02))
    return names


def split_numbers(text):
    number = r"-?\d+(?:\.\d+)?"
    words = re.sub(rf"{number}|[-+*\s]", "", text)
    return words, [float(each) for each in re.findall(number, text)]


def test_the_experiment_has_its_verdicts_on_pandas_and_on_spark(spark, tmp_path, monkeypatch):
    names = run_page("experiments", tmp_path, monkeypatch)
    effects = names["test"].effects.set_index(["segment", "tau"])
    assert effects.band_upper["page=home", 0.5] < 0 < effects.band_lower["page=search", 0.99]
    assert effects.lift_lower["page=home", 0.5] < -0.05 < effects.lift_upper["page=home", 0.5]
    some = names["log"].head(2001)
    here, there = (
        qrp.qte(data, "usual ~ arm", quantileProbabilities=0.37).effects.estimate[0]
        for data in (some, spark.createDataFrame(some))
    )
    by_arm = some.groupby("arm").usual.agg(np.quantile, 0.37, method="inverted_cdf")
    assert [here, there] == pytest.approx([by_arm["old"] - by_arm["cache"]] * 2)


@pytest.mark.parametrize(
    ("name", "fit", "rows"),
    [
        ("python", "model", 28_155),
        ("growth", "chart", 6000),
        ("nightly", "nightly", 8400),
        ("backtest", "backtest", 1200),
    ],
)
def test_the_manual_runs(name, fit, rows, spark, tmp_path, monkeypatch):
    assert run_page(name, tmp_path, monkeypatch)[fit].summary()["rows"] == rows
