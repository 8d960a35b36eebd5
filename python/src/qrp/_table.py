"""Models side by side. ModelTable.java is the other side."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Mapping

from qrp import _link
from qrp._model import QuantileRegressionModel
from qrp._params import numbers, texts

Models = (
    QuantileRegressionModel
    | Iterable[QuantileRegressionModel]
    | Mapping[str, QuantileRegressionModel]
)


def table(
    models: Models,
    *,
    taus: float | Iterable[float] = (),
    keep: str | Iterable[str] = (),
    drop: str | Iterable[str] = (),
    digits: int = 3,
    format: str = "text",
    labels: Mapping[str, str] | None = None,
    stars: float | Iterable[float] = (),
) -> str:
    """Coefficients with their standard errors, in a column for each model and level.

    A dict names the models. ``keep`` and ``drop`` take the starts of coefficients' names. The
    format is ``text``, ``markdown``, ``latex``, ``html`` or ``csv``. ``labels`` gives coefficients
    other names, and ``stars`` the p-values below which they get one, two and three stars.

    >>> print(qrp.table({"food": model}, taus=0.5, keep="income", format="csv").splitlines()[2])
    income,0.560***
    """
    if isinstance(models, QuantileRegressionModel):
        models = [models]
    if not isinstance(models, Mapping):
        models = {f"({place})": model for place, model in enumerate(models, 1)}
    for model in models.values():
        if not isinstance(model, QuantileRegressionModel):
            raise TypeError(f"a table takes single fitted models, not a {type(model).__name__}.")
    arguments = {
        "taus": numbers(taus),
        "keep": texts(keep),
        "drop": texts(drop),
        "digits": operator.index(digits),
        "format": format,
        "labels": [f"{old}={new}" for old, new in (labels or {}).items()],
        "stars": numbers(stars),
    }
    shown = [model._ask("tableModel", {"name": str(name)}) for name, model in models.items()]
    return str(_link.call(_link.host(), "table", {"arguments": arguments, "models": shown}).value)
