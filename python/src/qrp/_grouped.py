"""A model for each group of rows. Calls.java answers its calls."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
from pyspark.ml.wrapper import JavaEstimator
from pyspark.sql import DataFrame

from qrp import _frames
from qrp._estimator import QuantileRegression
from qrp._fitter import Fitter
from qrp._model import QuantileRegressionModel
from qrp._options import GroupParams
from qrp._predictor import Predictor
from qrp._session import session

if TYPE_CHECKING:
    from pyspark.ml._typing import ParamMap


class GroupedQuantileRegressionModel(GroupParams, Predictor):
    """A fitted process for each group. The fits stay on Spark, and so do their tables.

    It predicts and evaluates as one model does, with each row's own group. A Spark DataFrame loses
    its order. A row whose group has no fit follows ``handleInvalid``.

    >>> regions.summary()["groups"]
    4
    """

    _type = "GroupedQuantileRegressionModel"

    def groups(self) -> DataFrame:
        """Each group's columns, its rows, whether its fit is optimal, and its problem if any.

        >>> regions.groups().toPandas().optimal.all().item()
        True
        """
        return self._table("groups")

    def coefficients(self) -> DataFrame:
        """Each group's columns, and then those of one model's ``coefficients``.

        >>> regions.coefficients().columns[:4]
        ['region', 'term', 'tau', 'estimate']
        """
        return self._table("coefficients")

    def diagnostics(self) -> DataFrame:
        """Each group's columns, and then those of one model's ``diagnostics``.

        >>> regions.diagnostics().columns
        ['region', 'name', 'term', 'tau', 'value']
        """
        return self._table("diagnostics")

    def calibration(self) -> DataFrame:
        """Each group's columns, and then the margins that ``conformalize`` found for it.

        >>> later = wages.assign(wage=1.02 * wages.wage)
        >>> regions.conformalize(later, 0.8).calibration().count()
        4
        """
        return self._table("calibration")

    def group(self, *values: Any) -> QuantileRegressionModel:
        """One group's model, by a value for each of its columns. None is a missing value.

        >>> regions.group("south").terms()
        ['(Intercept)', 'education']
        """
        arguments = {"values": [None if pd.isna(each) else _frames.text(each) for each in values]}
        reply = self._call("group", arguments, _frames.Input(session()))
        return QuantileRegressionModel()._become(reply.value[0], reply.held[0])

    def report(self, path: str | os.PathLike[str]) -> None:
        """Writes the command's HTML report, which shows how the coefficients spread across groups.

        >>> regions.report(folder / "regions.html")
        """
        code = f"qrp.GroupedQuantileRegression({self._code()}).fit(data)"
        Path(path).write_text(self._ask("report", {"code": code}), encoding="utf-8")

    def _packed(self) -> dict[str, bytes]:
        with _folder() as folder:
            self.save(Path(folder, "model").as_uri())
            files = [file for file in Path(folder).rglob("*") if file.is_file()]
            return {file.relative_to(folder).as_posix(): file.read_bytes() for file in files}

    def _unpacked(self, packed: Mapping[str, bytes]) -> tuple[Mapping[str, Any], Any]:
        with _folder() as folder:
            for name, content in packed.items():
                Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
                Path(folder, name).write_bytes(content)
            loaded = self.load(Path(folder, "model").as_uri())
        return loaded._facts, loaded._held

    def _table(self, name: str) -> DataFrame:
        rows = self._call(name, {}, _frames.Input(session())).rows
        assert rows is not None
        return rows


def _folder() -> tempfile.TemporaryDirectory[str]:
    if str(session().sparkContext.master).partition("[")[0] != "local":
        raise TypeError(
            "a model by group stays on the cluster, so it cannot be pickled. Use save and load."
        )
    return tempfile.TemporaryDirectory()


class GroupedQuantileRegression(GroupParams, Fitter, JavaEstimator[GroupedQuantileRegressionModel]):
    """Fits each group of rows as if it were alone. It needs a classic session, not Spark Connect.

    Beside ``groupCols``, it has the parameters of ``QuantileRegression``.

    >>> qrp.GroupedQuantileRegression(formula="y ~ x", groupCols="shop").getGroupCols()
    ['shop']
    """

    _type = "GroupedQuantileRegression"

    def __init__(self, *, groupCols: str | Iterable[str] | None = None, **others: Any) -> None:
        super().__init__()
        QuantileRegression(**others)  # Refuses an unknown keyword.
        self._assign({**others, "groupCols": groupCols})

    def fit(  # type: ignore[override]
        self, dataset: _frames.Data, params: ParamMap | None = None
    ) -> GroupedQuantileRegressionModel:
        """Fits a Spark or pandas DataFrame. A group that cannot be fitted stops no other.

        >>> by_smsa = qrp.GroupedQuantileRegression(formula="wage ~ 1", groupCols="smsa")
        >>> by_smsa.setStandardErrors("ker").fit(wages).summary()["fitted"]
        2
        """
        return self.copy(params)._fit(dataset)

    def setGroupCols(self, value: str | Iterable[str]) -> GroupedQuantileRegression:
        return self._set(groupCols=value)

    def _fit(self, dataset: _frames.Data) -> GroupedQuantileRegressionModel:
        groups = self.getGroupCols()
        data = _frames.to_java(
            dataset, lambda: [*self._reads(session), *groups], session, groups=groups
        )
        reply = data.call("fitGroups", {"stage": self._spec()})
        return GroupedQuantileRegressionModel()._become(reply.value[0], reply.held[0])

    def _create_model(self, java_model: Any) -> GroupedQuantileRegressionModel:
        return self._from_java(java_model)
