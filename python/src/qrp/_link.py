"""Sends a call to the Java package dev.qrp.app.bridge, and returns its reply.

Classic PySpark, Spark Connect and the process without Spark carry the same JSON. They differ in how
a model is held: as a Java object in the first, and as its saved files in the others.
"""

from __future__ import annotations

import functools
import json
import logging
import os
import sys
import threading
import uuid
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol

import pyspark
from pyspark.ml.param import Param, Params, TypeConverters
from pyspark.ml.wrapper import JavaTransformer
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.utils import is_remote

from qrp import _java, _pipe
from qrp._session import running, session, spark_line
from qrp._waiting import wait_for

_ERRORS = {"input": ValueError, "memory": MemoryError, "storage": OSError, "failure": RuntimeError}
_NO_SPARK = "this needs Spark. Call qrp.session() first."
_BRIDGE = "dev.qrp.app.pyspark.Bridge"
_RELAY = "dev.qrp.app.pyspark.Relay"


class QrpWarning(UserWarning):
    """What the command line prints after ``warning:``.

    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("ignore", qrp.QrpWarning)
    ...     quiet = qrp.QuantileRegression(formula="foodexp ~ income").fit(engel.shift())
    """


@dataclass
class Reply:
    fields: dict[str, Any]
    #: What to hold for each stage that the call made.
    held: list[Any] = field(default_factory=list)
    rows: DataFrame | None = None
    #: The binary part of a reply through the pipe.
    numbers: bytearray = field(default_factory=bytearray)

    @property
    def value(self) -> Any:
        return self.fields["value"]


def host(held: Any = None) -> SparkSession | None:
    """The session for a call that has no Spark DataFrame, or None if it needs none."""
    # A classic session is not asked, since a fork that shares its socket would hang.
    spark = running() if is_remote() else None
    remote = "SPARK_REMOTE" in os.environ or (spark is not None and is_connect(spark))
    on_spark = held is not None and not isinstance(held, Files)
    return session() if remote or on_spark or _java.spark_home() is None else None


def call(
    spark: SparkSession | None,
    name: str,
    arguments: Mapping[str, Any],
    data: DataFrame | Sequence[memoryview] | None = None,
    held: Any = None,
) -> Reply:
    """Raises the reply's error and issues its warnings."""
    request = _request(name, arguments)
    if spark is None:
        reply = _call_here(request, data if isinstance(data, Sequence) else (), held)
    else:
        reply = _call_spark(spark, request, None if isinstance(data, Sequence) else data, held)
    if "error" in reply.fields:
        logging.getLogger("qrp").debug("%s", reply.fields["trace"])
        raise _ERRORS[reply.fields["error"]](reply.fields["message"])
    for said in reply.fields["warnings"]:
        if said["level"] == "note":
            print(f"note: {said['message']}", file=sys.stderr)
        else:
            warn([said["message"]])
    return reply


def _call_spark(
    spark: SparkSession, request: dict[str, Any], data: DataFrame | None, held: Any
) -> Reply:
    link: _Link = _Connect(spark) if is_connect(spark) else _Classic(spark)
    if held is not None and not isinstance(held, Files) and is_connect(spark):
        raise ValueError(
            "a model cannot pass between a classic session and Spark Connect. Save it in one, and"
            " load it in the other."
        )
    return wait_for(
        link.inheriting(lambda: link.send(request, data, held)),
        stage=lambda: str(link.send(_request("progress", {"of": request["id"]})).value),
        cancel=lambda: link.send(_request("cancel", {"of": request["id"]})),
    )


def _call_here(request: dict[str, Any], cells: Sequence[memoryview], held: Files | None) -> Reply:
    stages = [""]
    cancelled = threading.Event()

    def send() -> Reply:
        known = {**request, "held": "" if held is None else held.key, "withoutSpark": _NO_SPARK}
        fields, numbers = _pipe.PROCESS.exchange(known, cells, stages.append, cancelled)
        if held is not None and fields.get("needsFiles"):
            known["files"] = [held.fit, held.covariance]
            fields, numbers = _pipe.PROCESS.exchange(known, cells, stages.append, cancelled)
        made = [
            Files(model["files"][0], model["files"][1], model["key"])
            for model in fields.get("models", [])
        ]
        return Reply(fields, made, numbers=numbers)

    return wait_for(send, stage=lambda: stages[-1], cancel=lambda: _pipe.PROCESS.cancel(cancelled))


def warn(messages: Iterable[str]) -> None:
    """Each warning points to the nearest line that is the user's."""
    libraries = [Path(__file__).parent, Path(pyspark.__file__).parent]
    frame, level = sys._getframe(), 1
    while frame.f_back and any(map(Path(frame.f_code.co_filename).is_relative_to, libraries)):
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, QrpWarning, stacklevel=level)


def is_connect(spark: SparkSession) -> bool:
    return any(".connect." in kind.__module__ for kind in type(spark).__mro__)


def _request(name: str, arguments: Mapping[str, Any]) -> dict[str, Any]:
    return {**arguments, "call": name, "id": f"qrp-{uuid.uuid4().hex}"}


class _Link(Protocol):
    def send(
        self, request: dict[str, Any], data: DataFrame | None = None, held: Any = None
    ) -> Reply: ...

    def inheriting(self, work: Callable[[], Reply]) -> Callable[[], Reply]:
        """The work with this thread's job group, tags and pool, for another thread to run."""


class _Classic:
    def __init__(self, spark: SparkSession) -> None:
        self._spark = spark
        # Py4J gives a package for any name that is not a class.
        self._bridge = getattr(spark._jvm, _BRIDGE)
        if type(self._bridge).__name__ != "JavaClass":
            raise RuntimeError(
                "Spark was started without qrp's jar. Restart Python, and call qrp.session() first"
                " or set spark.jars to qrp.jar()."
            )

    def send(
        self, request: dict[str, Any], data: DataFrame | None = None, held: Any = None
    ) -> Reply:
        if isinstance(held, Files):
            held = _unpacked(self._spark, held)
        reply = self._bridge.answer(
            self._spark._jsparkSession,
            json.dumps(request),
            None if data is None else data._jdf,
            held,
        )
        rows = reply.rows()
        return Reply(
            json.loads(reply.json()),
            list(reply.held()),
            None if rows is None else DataFrame(rows, self._spark),
        )

    def inheriting(self, work: Callable[[], Reply]) -> Callable[[], Reply]:
        if spark_line() == "3.5":
            return pyspark.inheritable_thread_target(work)
        return _inheriting(self._spark, work)


@dataclass(frozen=True, repr=False)
class Files:
    """A model's saved files, in Base64."""

    fit: str
    covariance: str
    #: By which the process without Spark knows a model that it has unpacked.
    key: str = field(default_factory=lambda: uuid.uuid4().hex)


@functools.lru_cache(maxsize=8)
def _unpacked(spark: SparkSession, files: Files) -> Any:
    return getattr(spark._jvm, _BRIDGE).unpacked(files.fit, files.covariance)


class _Relay(JavaTransformer):
    parts: Param[list[str]] = Param(Params._dummy(), "parts", "", TypeConverters.toListString)

    def __init__(self, parts: list[str]) -> None:
        super().__init__(_RELAY)
        self._set(parts=parts)


class _Connect:
    def __init__(self, spark: SparkSession) -> None:
        if spark_line() == "3.5":
            raise NotImplementedError(
                "Spark Connect 3.5 gives an outside package no way to run its estimators. Use Spark"
                " 4, or a classic session."
            )
        self._spark = spark

    def send(
        self, request: dict[str, Any], data: DataFrame | None = None, held: Any = None
    ) -> Reply:
        if request["call"] == "fitGroups" or request.get("byGroup"):
            raise NotImplementedError(
                "a model by group stays on the cluster, where Spark Connect cannot hold it. Use a"
                " classic session, or the command line."
            )
        scoring = request["call"] == "predict"
        files = [] if held is None else [held.fit] if scoring else [held.fit, held.covariance]

        def relayed(lazy: bool) -> DataFrame:
            text = json.dumps({**request, "hasData": data is not None, "lazy": lazy})
            return _Relay([text, *files]).transform(self._spark.range(0) if data is None else data)

        try:
            answer, *parts = [row[0] for row in relayed(lazy=False).collect()]
        except pyspark.errors.PySparkException as failure:
            if _RELAY not in str(failure).partition("\n")[0]:
                raise
            raise RuntimeError(
                "the Connect server does not have qrp's jar. Start it with --jars and a copy of"
                " qrp.jar()."
            ) from None
        return Reply(
            json.loads(answer),
            [Files(*pair) for pair in zip(parts[::2], parts[1::2], strict=True)],
            relayed(lazy=True) if scoring else None,
        )

    def inheriting(self, work: Callable[[], Reply]) -> Callable[[], Reply]:
        return _inheriting(self._spark, work)


def _inheriting(spark: SparkSession, work: Callable[[], Reply]) -> Callable[[], Reply]:
    decorator = pyspark.inheritable_thread_target(spark)
    # Where Py4J's threads are not pinned, PySpark returns its argument.
    inheriting: Callable[[], Reply] = decorator(work) if callable(decorator) else work
    return inheriting
