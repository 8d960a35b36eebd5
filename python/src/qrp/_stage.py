"""What the estimator, the model and the evaluator share as stages of pyspark.ml.

Their parameters live in Python alone and go with each call, so a stage can be made before Spark
starts. PySpark asks for a Java object only when it saves or loads a pipeline or a validator.
"""

from __future__ import annotations

import copy
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, ClassVar, Generic, TypeVar

from pyspark.ml.param import Param, Params
from pyspark.ml.util import JavaMLWritable, MLReader, MLWriter
from pyspark.ml.wrapper import JavaParams
from pyspark.sql import SparkSession

from qrp import _link
from qrp._session import running, session

S = TypeVar("S", bound="Stage")


class Stage(JavaParams, JavaMLWritable):
    #: The simple name of the Java class.
    _type: ClassVar[str]
    #: A model's fit, in the form that the link gave.
    _held: Any = None
    #: PySpark 3.5's finaliser reads this, even when a wrong keyword stopped the constructor.
    _java_obj: Any = None

    def write(self) -> _Writer:  # type: ignore[override]
        """A writer in Spark ML's format, which Java and the command line read too.

        >>> model.write().overwrite().save(folder / "written")
        """
        return _Writer(self)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a new folder on any of Spark's file systems.

        >>> model.save(folder / "saved")
        """
        self.write().save(path)

    @classmethod
    def read(cls: type[S]) -> _Reader[S]:
        """A reader, whose session can be chosen.

        >>> model.save(folder / "to read")
        >>> again = qrp.QuantileRegressionModel.read().session(spark).load(folder / "to read")
        """
        return _Reader(cls)

    @classmethod
    def load(cls: type[S], path: str | os.PathLike[str]) -> S:
        """Reads what Python or Java saved. A model also loads from the output of ``qrp fit``.

        >>> model.save(folder / "to load")
        >>> qrp.QuantileRegressionModel.load(folder / "to load").terms()
        ['(Intercept)', 'income']
        """
        return cls.read().load(path)

    def clear(self, param: Param[Any]) -> None:
        """Returns a parameter to its default.

        >>> estimator = qrp.QuantileRegression(draws=500)
        >>> estimator.clear(estimator.draws)
        >>> estimator.getDraws()
        2000
        """
        Params.clear(self, param)

    def __copy__(self: S) -> S:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def __deepcopy__(self: S, memo: dict[int, Any]) -> S:
        """A fit never changes, so copies share it."""
        twin = self.copy()
        twin._paramMap = copy.deepcopy(self._paramMap)
        return twin

    def __reduce__(self) -> tuple[Any, ...]:
        return restored, (type(self), self._state())

    def _state(self) -> dict[str, Any]:
        """What a pickle holds: plain values, which a later version can read."""
        return self._spec()

    def _restore(self: S, state: Mapping[str, Any]) -> S:
        return self._become(state, None)

    def _assign(self: S, values: Mapping[str, Any]) -> S:
        """A parameter that is None keeps its value."""
        return self._set(**{name: value for name, value in values.items() if value is not None})

    def _spec(self) -> dict[str, Any]:
        def by_name(values: Mapping[Param[Any], Any]) -> dict[str, Any]:
            return {param.name: value for param, value in values.items() if value is not None}

        return {
            "type": self._type,
            "uid": self.uid,
            "given": by_name(self._paramMap),
            "defaults": by_name(self._defaultParamMap),
        }

    def _code(self) -> str:
        """The call that makes a stage with these parameters."""
        return ", ".join(f"{name}={value!r}" for name, value in self._spec()["given"].items())

    def _become(self: S, description: Mapping[str, Any], held: Any) -> S:
        """Takes on what Descriptions.java says of a stage."""
        self._resetUid(description["uid"])
        self._setDefault(**description["defaults"])
        return self._set(**description["given"])

    def _to_java(self) -> Any:
        return _link.call(session(), "build", {"stage": self._spec()}, held=self._held).held[0]

    def _transfer_params_from_java(self) -> None:
        """PySpark calls this once it has put a loaded Java object in a new stage."""
        loaded, self._java_obj = self._java_obj, None
        self._become(_link.call(session(), "describe", {}, held=loaded).value[0], loaded)


def restored(kind: type[S], state: Mapping[str, Any]) -> S:
    """Pickles name this function, so it must stay here."""
    return kind()._restore(state)


def _host(kind: type[Stage], path: str) -> SparkSession | None:
    """One model on a local disk needs no Spark, but a running one says what a path means."""
    local = kind._type == "QuantileRegressionModel" and not re.match(r"\w\w+:/", path)
    configured = {"HADOOP_CONF_DIR", "PYSPARK_GATEWAY_PORT"} & {*os.environ}
    return _link.host() if local and not configured and running() is None else session()


class _Writer(MLWriter):
    def __init__(self, stage: Stage) -> None:
        super().__init__()
        self._stage = stage

    def overwrite(self) -> _Writer:
        super().overwrite()
        return self

    def save(self, path: str | os.PathLike[str]) -> None:
        arguments = {
            "stage": self._stage._spec(),
            "path": os.fspath(path),
            "overwrite": self.shouldOverwrite,
        }
        spark = self._sparkSession or _host(type(self._stage), os.fspath(path))
        if spark is None:
            arguments["path"] = str(Path(path).absolute())
        _link.call(spark, "save", arguments, held=self._stage._held)


class _Reader(MLReader[Any], Generic[S]):
    def __init__(self, kind: type[S]) -> None:
        super().__init__()
        self._kind = kind

    def load(self, path: str | os.PathLike[str]) -> S:
        arguments: dict[str, Any] = {"type": self._kind._type, "path": os.fspath(path)}
        if self._kind._type.endswith("Model"):
            arguments["byGroup"] = self._kind._type.startswith("Grouped")
        spark = self._sparkSession or _host(self._kind, os.fspath(path))
        if spark is None:
            arguments["path"] = str(Path(path).absolute())
        reply = _link.call(spark, "load", arguments)
        return self._kind()._become(reply.value[0], reply.held[0] if reply.held else None)
