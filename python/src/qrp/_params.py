"""What the parameters in _options.py, which each build writes from Options.java, are made of."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from pyspark.ml.param import Param, Params, TypeConverters

T = TypeVar("T")


def parameter(name: str, converter: Callable[[Any], T], doc: str) -> Param[T]:
    return Param(Params._dummy(), name, doc, converter)


def numbers(values: float | Iterable[float]) -> list[float]:
    """One number, or any sequence of them."""
    listed = list(values) if isinstance(values, Iterable) else [values]
    return TypeConverters.toListFloat(listed)


def texts(values: str | Iterable[str]) -> list[str]:
    """One text, or any sequence of them."""
    return TypeConverters.toListString([values] if isinstance(values, str) else list(values))


def thresholds(values: float | str | Iterable[float | str]) -> list[str]:
    """Numbers and names of columns, as the flag ``--exceed`` takes them."""
    listed = values if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    return [value if isinstance(value, str) else repr(float(value)) for value in listed]
