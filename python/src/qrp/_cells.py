"""A column as the bytes that PipedFrames.java reads."""

from __future__ import annotations

from typing import Any

import numpy as np
import pyarrow as pa

_NULL = np.iinfo(np.int64).min


def encoded(array: pa.Array) -> tuple[dict[str, Any], memoryview]:
    """What describes the column, and its cells. The type is one that Spark reads."""
    kind, types = array.type, pa.types
    if isinstance(array, pa.ChunkedArray):
        array = array.combine_chunks()
    if types.is_null(kind):
        return {}, memoryview(b"")
    if types.is_floating(kind):
        numbers = np.ascontiguousarray(array.to_numpy(zero_copy_only=False), "<f8")
        return {"type": "float" if types.is_float32(kind) else "double"}, numbers.data
    if types.is_list(kind):
        return {"type": "vector"}, memoryview(b"".join(map(_vector, array)))
    described: dict[str, Any]
    if types.is_string(kind) or types.is_decimal(kind):
        coded = array.cast(pa.string()).dictionary_encode()
        array, described = coded.indices, {"type": "string", "labels": coded.dictionary.to_pylist()}
        if types.is_decimal(kind):
            described |= {"type": "decimal", "precision": kind.precision, "scale": kind.scale}
    elif types.is_date(kind):
        array, described = array.cast(pa.int32()), {"type": "date"}
    else:
        name = "timestamp" if types.is_timestamp(kind) else "long"
        described = {"type": "boolean" if types.is_boolean(kind) else name}
    whole = array.cast(pa.int64())
    whole = whole.fill_null(_NULL) if whole.null_count else whole
    return described, np.ascontiguousarray(whole.to_numpy(), "<i8").data


def _vector(cell: pa.ListScalar) -> bytes:
    if not cell.is_valid:
        return np.array(_NULL, "<i8").tobytes()
    entries = np.asarray(cell.values.to_numpy(zero_copy_only=False), "<f8")
    return np.array(len(entries), "<i8").tobytes() + entries.tobytes()
