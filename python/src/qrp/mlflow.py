"""A fitted model as an MLflow model. It needs the package's extra ``mlflow``."""

from __future__ import annotations

import os
import sys
import tempfile
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import mlflow.models
import mlflow.pyfunc
import pandas as pd
from mlflow.types import ColSpec, Schema
from mlflow.types.schema import AnyType

from qrp import QuantileRegressionModel, __version__

__all__ = ["load_model", "log_model", "save_model"]

_FOLDER = "qrp"

#: MLflow's double refuses whole numbers, so a number, like a category, may be of any type.
_TYPES: Mapping[str, Any] = defaultdict(AnyType, DATE="datetime", TIMESTAMP="datetime")


def save_model(
    model: QuantileRegressionModel, path: str | os.PathLike[str], **options: Any
) -> None:
    """Writes a folder for ``mlflow.pyfunc.load_model``. The ``options`` are MLflow's.

    Its ``predict`` returns a column for each level, and the intervals of a calibrated model.

    >>> import mlflow.pyfunc, qrp.mlflow
    >>> qrp.mlflow.save_model(model, folder / "served")
    >>> mlflow.pyfunc.load_model(str(folder / "served")).predict(engel).shape
    (235, 19)
    """
    if not isinstance(model, QuantileRegressionModel):
        raise TypeError(f"MLflow takes a single fitted model, not a {type(model).__name__}.")
    if not options.keys() & {"pip_requirements", "conda_env"}:
        options["pip_requirements"] = [
            f"qrp=={__version__}",
            *options.pop("extra_pip_requirements", []),
        ]
    options.setdefault("signature", _signature(model))
    with tempfile.TemporaryDirectory() as folder:
        saved = Path(folder, _FOLDER)
        model.save(saved)
        mlflow.pyfunc.save_model(
            os.fspath(path), loader_module=__name__, data_path=str(saved), **options
        )


def _signature(model: QuantileRegressionModel) -> mlflow.models.ModelSignature:
    """What lets a server give the fields of a JSON request their types."""
    kinds = model._facts["kinds"]
    inputs = [
        ColSpec(_TYPES[kinds[name]], name, required=False) for name in model._facts["predictors"]
    ]
    outputs = [ColSpec("double", name) for name in model._ask("predictionNames")]
    return mlflow.models.ModelSignature(Schema(inputs), Schema(outputs))


def log_model(model: QuantileRegressionModel, name: str = "model", **options: Any) -> Any:
    """Logs what ``save_model`` writes to the active run, and returns MLflow's ``ModelInfo``."""
    return mlflow.models.Model.log(
        artifact_path=None, name=name, flavor=sys.modules[__name__], model=model, **options
    )


def load_model(uri: str | os.PathLike[str]) -> QuantileRegressionModel:
    """The model itself, with all its methods."""
    model: QuantileRegressionModel = mlflow.pyfunc.load_model(os.fspath(uri)).get_raw_model()
    return model


class _Served:
    def __init__(self, model: QuantileRegressionModel) -> None:
        self.model = model
        self._calibrated = not model.calibration().empty

    def get_raw_model(self) -> QuantileRegressionModel:
        return self.model

    def predict(self, data: Any, params: Mapping[str, Any] | None = None) -> pd.DataFrame:
        frame = pd.DataFrame(data)
        # A server must answer for every row.
        skips = self.model.getHandleInvalid() == "skip"
        model = self.model.copy().setHandleInvalid("keep") if skips else self.model
        scored = model.withQuantiles(frame)
        if self._calibrated:
            scored = model.withInterval(scored)
        return scored.iloc[:, frame.shape[1] :]


def _load_pyfunc(path: str) -> _Served:
    """MLflow calls this by its name."""
    return _Served(QuantileRegressionModel.load(path))
