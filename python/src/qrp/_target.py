"""The keywords that say what is estimated at each point. TargetArguments.java is the other side."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Mapping
from typing import Any, TypedDict

import pandas as pd

from qrp import _frames
from qrp._params import numbers

#: A frame with one point to a row, or a dict of columns in which one value serves every point.
Points = _frames.Data | Mapping[str, Any]


class Target(TypedDict, total=False):
    derivative: str
    order: int
    contrast: tuple[str, Any, Any]
    smooth: bool
    average: bool
    weights: str
    sampled: bool


class Choice(Target, total=False):
    """What a curve or a test may also choose."""

    variable: str | Iterable[str]
    taus: float | Iterable[float]
    between: tuple[float, float]


def chosen(term: str | Iterable[str] | None, keywords: Choice) -> tuple[dict[str, Any], Target]:
    """The terms and the levels, for ChoiceArguments.java, and the keywords that remain."""
    rest: Any = dict(keywords)
    choice = {
        "terms": _names(term, "term"),
        "variables": _names(rest.pop("variable", None), "variable"),
        "taus": numbers(rest.pop("taus", ())),
        "between": numbers(rest.pop("between", ())),
    }
    return choice, rest


def style(bands: bool, facet: str | None) -> dict[str, Any]:
    """For PlotArguments.java."""
    return {"noBands": not bands, "facet": name_of(facet, "facet")}


def _names(values: str | Iterable[str] | None, keyword: str) -> list[str]:
    listed: Iterable[Any] = values if isinstance(values, list | tuple) else [values]
    return [name for each in listed if (name := name_of(each, keyword))]


def spec(target: Target) -> dict[str, Any]:
    for name in target.keys() - Target.__annotations__.keys():
        raise TypeError(
            f"unexpected keyword {name!r}. Those of a target are"
            f" {', '.join(Target.__annotations__)}."
        )
    contrast = target.get("contrast")
    return {
        "derivative": name_of(target.get("derivative"), "derivative"),
        "order": operator.index(target.get("order", 1)),
        "contrast": [] if contrast is None else two_values(contrast, "contrast"),
        "smooth": bool(target.get("smooth")),
        "average": bool(target.get("average")),
        "weights": name_of(target.get("weights"), "weights"),
        "sampled": bool(target.get("sampled")),
    }


def population(
    taus: float | Iterable[float],
    contrast: tuple[str, Any, Any] | None,
    derivative: str | None,
    weights: str | None,
    sampled: bool,
) -> dict[str, Any]:
    return {
        "derivative": name_of(derivative, "derivative"),
        "taus": numbers(taus),
        "contrast": [] if contrast is None else two_values(contrast, "contrast"),
        "weights": name_of(weights, "weights"),
        "sampled": bool(sampled),
    }


def two_values(parts: tuple[str, Any, Any], keyword: str) -> list[str]:
    if isinstance(parts, str | Mapping) or len(parts) != 3:
        raise ValueError(f'{keyword} takes (column, a, b), as in ("x", 1, 0), not {parts!r}.')
    return [_frames.text(part) + ("Z" if getattr(part, "tzinfo", None) else "") for part in parts]


def name_of(value: str | None, keyword: str) -> str:
    """Empty for None. Anything but text is refused, since Java would read it as not given."""
    if value is not None and not isinstance(value, str):
        raise TypeError(f"{keyword} takes a name, not a {type(value).__name__}.")
    return value or ""


def frame(points: Points) -> _frames.Data:
    if not isinstance(points, Mapping):
        return points
    several = any(pd.api.types.is_list_like(value) for value in points.values())
    return pd.DataFrame(dict(points)) if several else pd.DataFrame([dict(points)])
