"""Polars and Arrow frames, and any others that narwhals knows, seen as pandas columns."""

from __future__ import annotations

from typing import Any, Protocol

import narwhals.stable.v2 as nw
import pandas as pd
import pyarrow as pa


class Foreign(Protocol):
    """A frame in memory that gives its columns as Arrow."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any: ...


def wrapped(data: Any) -> nw.DataFrame[Any]:
    frame = nw.from_native(data, pass_through=True)
    if not isinstance(frame, nw.DataFrame):
        advice = " Collect it first." if isinstance(frame, nw.LazyFrame) else ""
        raise TypeError(
            "the data must be a Spark or pandas DataFrame, or a Polars or Arrow one, not"
            f" {type(data).__module__}.{type(data).__name__}.{advice}"
        )
    return frame


def column(frame: nw.DataFrame[Any], name: str) -> pd.Series[Any]:
    cells = frame.get_column(name)
    # Only an Enum has an order of its own. A Categorical's is that of first sight.
    if frame.implementation.is_polars() and cells.dtype == nw.Categorical:
        cells = cells.cast(nw.String)
    array = cells.to_arrow()
    if pa.types.is_dictionary(array.type):
        array = array.cast(pa.dictionary(pa.int64(), array.type.value_type))
    # With a null among them, pandas would round long integers to doubles.
    whole = pa.types.is_integer(array.type)
    values: pd.Series[Any] = array.to_pandas(types_mapper=pd.ArrowDtype if whole else None)
    return values


def with_columns(data: Any, added: pd.DataFrame) -> Any:
    """The rows at the places in the index of ``added``, with its columns. NaN becomes null."""
    frame = wrapped(data)
    kept = frame if len(added) == len(frame) else frame[added.index.to_numpy()]
    # With no value to go by, Arrow would give a column of vectors the type Null.
    schema = pa.schema(
        (name, pa.list_(pa.float64()) if kind.kind == "O" else pa.float64())
        for name, kind in added.dtypes.items()
    )
    table = pa.Table.from_pandas(added, schema, preserve_index=False)
    new = nw.from_arrow(table, backend=frame.implementation)
    return kept.with_columns(*new.iter_columns()).to_native()
