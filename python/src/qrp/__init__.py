"""Quantile regression processes on Apache Spark.

The examples in this package use two pandas frames from the project's ``examples/data``, ``engel``
and ``wages``, and this model:

>>> model = qrp.QuantileRegression(formula="foodexp ~ income").fit(engel)
>>> model.terms()
['(Intercept)', 'income']

Those by group use ``regions``, which is ``log(wage) ~ education`` in each region of ``wages``.
"""

import sys as _sys
from importlib import metadata as _metadata

from qrp._effects import TreatmentEffects, qte
from qrp._estimator import QuantileRegression
from qrp._evaluator import QuantileRegressionEvaluator
from qrp._grouped import GroupedQuantileRegression, GroupedQuantileRegressionModel
from qrp._link import QrpWarning
from qrp._model import QuantileRegressionModel
from qrp._plot import Plot
from qrp._session import jar, session
from qrp._table import table

__all__ = [
    "GroupedQuantileRegression",
    "GroupedQuantileRegressionModel",
    "Plot",
    "QrpWarning",
    "QuantileRegression",
    "QuantileRegressionEvaluator",
    "QuantileRegressionModel",
    "TreatmentEffects",
    "jar",
    "qte",
    "session",
    "table",
]
__version__ = _metadata.version("qrp")

# Pipelines then load even where a user's own module named dev hides the one installed with qrp.
_sys.modules.setdefault("dev.qrp.ml", _sys.modules[__name__])
