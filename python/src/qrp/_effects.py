"""Treatment effects on quantiles."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from qrp import _frames, _link
from qrp._options import EffectParams


class _Request(EffectParams):
    _type = "QuantileTreatmentEffects"


@dataclass(frozen=True, repr=False, eq=False)
class TreatmentEffects:
    """What ``qte`` finds. It prints as a scorecard.

    ``effects`` and ``balance`` have the columns of the command's qte.csv and balance.csv.

    >>> gaps = qrp.qte(wages, "wage ~ smsa", quantileProbabilities=0.5, balance="education")
    >>> gaps.balance[["arm", "before", "after"]].round(1)
       arm  before  after
    0   no    12.8   13.1
    1  yes    13.2   13.1
    """

    effects: pd.DataFrame
    balance: pd.DataFrame
    _text: str
    _html: str

    def report(self, path: str | os.PathLike[str]) -> None:
        """Writes the command's HTML report on this machine.

        >>> qrp.qte(wages[::9], "wage ~ smsa").report(folder / "cities.html")
        """
        Path(path).write_text(self._html, encoding="utf-8")

    def __repr__(self) -> str:
        return self._text


def qte(data: _frames.Data, formula: str, **options: Any) -> TreatmentEffects:
    """Compares each arm's quantiles with the control arm's, in a Spark or pandas DataFrame.

    The options are ``control``, ``segments``, ``balance``, ``population``, ``sequential`` and
    ``split``, and those of ``QuantileRegression`` for levels, weights, counts, subsets, clusters,
    time, rounding and standard errors.

    >>> gaps = qrp.qte(wages, "wage ~ parttime", quantileProbabilities=[0.1, 0.5])
    >>> gaps.effects.control.round(-1).tolist()
    [230.0, 570.0]
    """
    if options.get("control") is not None:
        options["control"] = _frames.text(options["control"])
    request = _Request(formula=formula, **options)
    stage = {"stage": request._spec()}
    rows = _frames.to_java(data, lambda: _link.call(_link.host(), "qteReads", stage).value)
    reply = rows.call("qte", {**stage, "code": f"qrp.qte(data, {request._code()})"})
    return TreatmentEffects(
        _frames.table(reply.value),
        _frames.table(reply.fields["balance"]),
        reply.fields["text"],
        reply.fields["report"],
    )
