"""Carries pandas frames to Java and back. PandasFrames.java and PipedFrames.java are its side.

The conversion is qrp's own, so that it does not depend on the session's time zone or Arrow
settings, and loses neither nullable integers nor the order of categories.
"""

from __future__ import annotations

import datetime
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeGuard

import numpy as np
import pandas as pd
import pyarrow as pa
from pyspark.ml.linalg import Vector
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.pandas.serializers import ArrowStreamSerializer
from pyspark.sql.pandas.types import from_arrow_schema

from qrp import _cells, _foreign, _link
from qrp._session import check_arrow, spark_line

#: What a call takes as rows.
Data = DataFrame | pd.DataFrame | _foreign.Foreign

#: The key in a scored frame's attrs that has the metadata of its new columns.
_ATTRS_KEY = "qrp"
_BATCH_ROWS = 10_000


@dataclass
class Input:
    """A call's data, on Spark or as each column's cells, with the arguments that describe it."""

    spark: SparkSession | None
    rows: DataFrame | Sequence[memoryview] | None = None
    arguments: dict[str, Any] = field(default_factory=dict)

    def call(self, name: str, arguments: Mapping[str, Any], held: Any = None) -> _link.Reply:
        return _link.call(self.spark, name, {**arguments, **self.arguments}, self.rows, held)


def on_spark(data: Data) -> TypeGuard[DataFrame]:
    """Spark Connect 3.5's frames are of another class."""
    return hasattr(type(data), "sparkSession")


def to_java(
    data: Data,
    reads: Callable[[], Iterable[str]],
    host: Callable[[], SparkSession | None] = _link.host,
    *,
    not_text: Collection[str] = (),
    groups: Collection[str] = (),
) -> Input:
    """Of a frame in memory, only the columns that ``reads`` names are sent; "." names them all.

    A categorical becomes text, unless its name is among ``not_text``. Times that name
    ``groups`` become dates.
    """
    if on_spark(data):
        return Input(data.sparkSession, data)
    frame = data if isinstance(data, pd.DataFrame) else _foreign.wrapped(data)
    spark = host()
    wanted = {name.lower() for name in reads()}
    plain = {name.lower() for name in not_text}
    dated = {name.lower() for name in groups}
    arrays, cells = {}, []
    columns = []
    for place, key in enumerate(frame.columns):
        name = str(key)
        column: dict[str, Any] = {"name": name, "metadata": dict(metadata(data).get(name, {}))}
        if wanted & {".", name.lower()}:
            values = (
                frame.iloc[:, place]
                if isinstance(frame, pd.DataFrame)
                else _foreign.column(frame, name)
            )
            if isinstance(values.dtype, pd.CategoricalDtype) and name.lower() not in plain:
                column["metadata"]["qrp.categories"] = labels = _labels(name, values)
                if values.cat.ordered:
                    column["metadata"]["qrp.ordered"] = "true"
                values = values.cat.rename_categories(labels)
            array = _array(name, values)
            if pa.types.is_timestamp(array.type):
                column["metadata"]["qrp.zone"] = _zone(values)
            if name.lower() in dated and pa.types.is_timestamp(array.type):
                array = _dates(name, values)
            if spark is None:
                described, encoded = _cells.encoded(array)
                column |= described
                cells.append(encoded)
            else:
                column["source"] = f"c{place}"
                arrays[f"c{place}"] = array
        columns.append(column)
    if spark is None:
        return Input(None, cells, {"columns": columns, "length": len(frame)})
    rows = pa.table({"row": pa.array(np.arange(len(frame))), **arrays})
    return Input(spark, _upload(spark, rows), {"columns": columns})


def with_columns(frame: pd.DataFrame, reply: _link.Reply) -> pd.DataFrame:
    """The rows that a prediction kept, with its columns. Its first column has their places."""
    added, described = _piped(reply) if reply.rows is None else _collected(reply.rows)
    places = added.pop(added.columns[0]).to_numpy(np.int64)
    kept = frame if len(places) == len(frame) else frame.take(places)
    # Joined by place, since an index may repeat its labels.
    result = pd.concat([kept.reset_index(drop=True), added], axis=1)
    result.index = kept.index
    result.attrs = {**frame.attrs, _ATTRS_KEY: metadata(frame) | described}
    return result


def _piped(reply: _link.Reply) -> tuple[pd.DataFrame, dict[str, Any]]:
    numbers, length = np.frombuffer(reply.numbers, "<f8"), reply.fields["length"]
    columns, described = {}, {}
    for column in reply.fields["columns"]:
        own, numbers = np.split(numbers, [length * column.get("size", 1)])
        if column["type"] == "vector":
            vectors = own.reshape(length, column["size"])
            cells = np.fromiter(vectors, object, length)
            cells[np.isnan(vectors[:, 0])] = None
            own, described[column["name"]] = cells, column["metadata"]
        columns[column["name"]] = own
    return pd.DataFrame(columns), described


def _collected(added: DataFrame) -> tuple[pd.DataFrame, dict[str, Any]]:
    table = added.toArrow() if hasattr(type(added), "toArrow") else _collect_on_spark_3(added)
    described = {column.name: column.metadata for column in added.schema if column.metadata}
    return table.sort_by(table.column_names[0]).to_pandas(), described


def metadata(frame: Data) -> dict[str, dict[str, Any]]:
    """What Spark knew of the columns that ``with_columns`` added to a pandas frame, by name."""
    return dict(frame.attrs.get(_ATTRS_KEY, {})) if isinstance(frame, pd.DataFrame) else {}


def table(columns: Mapping[str, list[Any]]) -> pd.DataFrame:
    """A result's columns. An empty cell is a number that could not be estimated."""
    return pd.DataFrame(
        {
            name: [np.nan if cell is None else cell for cell in cells]
            for name, cells in columns.items()
        }
    )


def text(value: Any) -> str:
    """A category or a value of a contrast, as Spark writes it when it casts a column to text."""
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, float | np.floating) and float(value).is_integer():
        return str(int(value))
    if isinstance(value, datetime.datetime | np.datetime64):
        moment = pd.Timestamp(value)
        return str(moment.tz_convert(None) if moment.tzinfo else moment)
    return str(value)


def _dates(name: str, values: pd.Series[Any]) -> pa.Array:
    """pandas holds a date as its midnight."""
    if (values.dropna() != values.dropna().dt.normalize()).any():
        raise ValueError(f'column "{name}" has times of day. Name groups by its dates, or by text.')
    return pa.array(values.dt.date, pa.date32(), from_pandas=True)


def _zone(values: pd.Series[Any]) -> str:
    """As ColumnNotes.java words it. Objects may each have another offset."""
    kind = pa.array(values.dropna().head(1) if values.dtype == object else values.head(0)).type
    zone = getattr(kind, "tz", None)
    return str(zone or "local") if values.dtype != object or zone in (None, "UTC") else "unknown"


def _labels(name: str, values: pd.Series[Any]) -> list[str]:
    labels = [text(category) for category in values.cat.categories]
    if len(set(labels)) < len(labels):
        raise ValueError(f'column "{name}" has two categories that read the same. Rename one.')
    return labels


def _array(name: str, values: pd.Series[Any]) -> pa.Array:
    """In a type that every supported Spark reads. NaN, NaT and NA become null."""
    if isinstance(values.dtype, pd.SparseDtype):
        values = pd.Series(values.to_numpy())
    elif values.dtype.kind == "m":
        values = values.dt.total_seconds()
    elif values.dtype == object:
        first = values.dropna().head(1)
        if any(isinstance(cell, Vector) for cell in first):
            values = values.map(lambda vector: vector.toArray(), na_action="ignore")
    try:
        array = pa.array(values, from_pandas=True)
        if pa.types.is_dictionary(array.type):
            array = array.cast(array.type.value_type)
        wanted = _spark_type(array.type)
        if wanted is not None:
            # Spark has microseconds, so nanoseconds are cut.
            return array.cast(wanted, safe=not pa.types.is_timestamp(wanted))
    except (pa.ArrowException, OverflowError, TypeError):
        pass
    raise ValueError(
        f'column "{name}" holds {pd.api.types.infer_dtype(values)} values of the type'
        f" {values.dtype}. A model can use numbers, text, booleans, dates, timestamps and vectors,"
        " one kind to a column."
    )


def _spark_type(kind: pa.DataType) -> pa.DataType | None:
    types = pa.types
    if types.is_uint64(kind):
        return pa.decimal128(20, 0)
    if types.is_integer(kind):
        return pa.int64()
    if types.is_floating(kind):
        return kind if types.is_float32(kind) else pa.float64()
    if types.is_timestamp(kind):
        # The column's own zone, or its lack of one, travels beside it.
        return pa.timestamp("us", "UTC")
    if types.is_date(kind):
        return pa.date32()
    if types.is_string(kind) or types.is_large_string(kind) or str(kind) == "string_view":
        return pa.string()
    if types.is_list(kind) or types.is_large_list(kind) or types.is_fixed_size_list(kind):
        numeric = types.is_floating(kind.value_type) or types.is_integer(kind.value_type)
        return pa.list_(pa.float64()) if numeric else None
    return (
        kind if types.is_boolean(kind) or types.is_decimal128(kind) or types.is_null(kind) else None
    )


def _upload(spark: SparkSession, rows: pa.Table) -> DataFrame:
    jvm: Any = None if _link.is_connect(spark) else spark._jvm
    check_arrow(17 if jvm is None else jvm.java.lang.Runtime.version().feature())
    if rows.num_rows == 0:
        return spark.createDataFrame([], from_arrow_schema(rows.schema))
    if spark_line() != "3.5":
        return spark.createDataFrame(rows)
    # PySpark 3.5 has no public way in for Arrow. These are the steps that it takes for pandas.
    batches = spark._sc._serialize_to_jvm(
        rows.combine_chunks().to_batches(_BATCH_ROWS),
        ArrowStreamSerializer(),
        lambda file: jvm.PythonSQLUtils.readArrowStreamFromFile(file),
        lambda: jvm.ArrowIteratorServer(),
    )
    schema = from_arrow_schema(rows.schema).json()
    return DataFrame(jvm.PythonSQLUtils.toDataFrame(batches, schema, spark._jsparkSession), spark)


def _collect_on_spark_3(rows: DataFrame) -> pa.Table:
    batches = rows._collect_as_arrow()  # type: ignore[operator]
    if batches:
        return pa.Table.from_batches(batches)
    return pa.table({name: pa.array([], pa.int64()) for name in rows.columns})
