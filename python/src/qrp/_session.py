"""Finds Java and the right jar, and starts Spark with them."""

from __future__ import annotations

import functools
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import pyspark
from pyspark.sql import SparkSession
from pyspark.sql.pandas.utils import require_minimum_pyarrow_version
from pyspark.sql.utils import is_remote

LIBRARY = Path(__file__).parent / "_lib"
HEAP_SHARE = "-XX:MaxRAMPercentage=60"
# A small young generation keeps the footprint near that of the cached rows.
JAVA_FLAGS = (
    "-XX:+UseParallelGC",
    "-XX:MaxNewSize=256m",
    f"-Dlog4j2.configurationFile={(LIBRARY / 'log4j2.properties').as_uri()}",
)

_JAR_FOR_SPARK = {"3.5": "3.5", "4.0": "4.0", "4.1": "4.0", "4.2": "4.0", "4.3": "4.3"}
_OLDEST_JAVA = 17
_JAVA_OPTIONS = "spark.driver.extraJavaOptions"
_OWN_KEYS = {
    "spark.jars",
    _JAVA_OPTIONS,
    "spark.master",
    "spark.app.name",
    "spark.driver.memory",
    "spark.driver.maxResultSize",
    "spark.driver.host",
    "spark.ui.enabled",
    "spark.ui.showConsoleProgress",
}


def jar() -> str:
    """The path of qrp's jar for the installed PySpark, to give to a session of your own.

    >>> from pyspark.sql import SparkSession
    >>> builder = SparkSession.builder.config("spark.jars", qrp.jar())
    >>> qrp.jar().endswith(".jar")
    True
    """
    path = LIBRARY / f"qrp-spark{spark_line()}.jar"
    if not path.exists():
        raise RuntimeError(
            f"this qrp was built without the jar for PySpark {pyspark.__version__}, so install it"
            " again without QRP_SPARK."
        )
    return str(path)


def session(conf: Mapping[str, str] | None = None) -> SparkSession:
    """The running Spark session, or else a new one with qrp's jar, on all of this machine's cores.

    ``conf`` has Spark settings, which override qrp's and the site's.
    Those that Spark reads as it starts, such as
    ``spark.master``, apply only to a new session.

    >>> spark = qrp.session()
    >>> spark.range(3).count()
    3
    """
    if _is_lost():
        raise RuntimeError(
            "this call needs Spark, whose Java has ended or belongs to the process that forked this"
            " one. Restart Python, or start workers with the method spawn."
        )
    settings = dict(conf or {})
    spark = running()
    if spark is not None and not settings:
        return spark
    # With these, spark-submit has started Java, or Spark is on a Connect server.
    elsewhere = {"PYSPARK_GATEWAY_PORT", "SPARK_REMOTE", "spark.remote"} & {*os.environ, *settings}
    if spark is not None or elsewhere:
        return _create(settings)
    _check_versions(_java_version(java()))
    site = site_defaults()
    chosen = site | settings
    settings["spark.jars"] = ",".join(filter(None, [jar(), chosen.get("spark.jars")]))
    options = chosen.get(_JAVA_OPTIONS, "")
    # Java refuses two collectors.
    own = [
        flag for flag in JAVA_FLAGS if not (flag.endswith("GC") and re.search(r"Use\w+GC", options))
    ]
    settings[_JAVA_OPTIONS] = " ".join([*own, options]).strip()
    heap = default_heap(java())
    local = chosen.get("spark.master", "local").partition("[")[0] == "local"
    defaults = {
        "spark.app.name": "qrp",
        "spark.driver.memory": os.environ.get("QRP_HEAP") or f"{heap >> 20}m",
        "spark.driver.maxResultSize": "0",
        "spark.ui.showConsoleProgress": "false",
    }
    if not local:
        return _create(defaults | site | settings)
    defaults |= {
        "spark.master": "local[*]",
        "spark.driver.host": "127.0.0.1",
        "spark.ui.enabled": "false",
    }
    with _environment(local_environment() | {"PYSPARK_PYTHON": sys.executable}):
        return _create(defaults | site | settings)


def site_defaults() -> dict[str, str]:
    """What spark-defaults.conf sets. Spark would let qrp's own settings replace that."""
    home = os.environ.get("SPARK_HOME") or Path(pyspark.__file__).parent
    file = Path(os.environ.get("SPARK_CONF_DIR") or Path(home, "conf"), "spark-defaults.conf")
    text = file.read_text(encoding="utf-8", errors="replace") if file.is_file() else ""
    entries = re.findall(
        r"^[ \t]*(spark\.[^\s=:]+)[ \t]*[=:]?[ \t]*(.*)$",
        re.sub(r"(?<!\\)\\\n[ \t]*", "", text),
        re.MULTILINE,
    )
    return {
        key: re.sub(r"\\(.)", r"\1", value).strip() for key, value in entries if key in _OWN_KEYS
    }


def check_arrow(java_version: int) -> None:
    """Refuses the pairs of versions in which a pandas frame cannot reach Spark."""
    if spark_line() == "3.5" and java_version >= 21:
        raise RuntimeError(
            f"Spark 3.5 cannot take a pandas frame on Java {java_version}. Use Java 17, or Spark 4."
        )
    try:
        require_minimum_pyarrow_version()
    except ImportError as old:
        raise RuntimeError(f"this PySpark needs a newer pyarrow: {old}") from None


def _check_versions(java_version: int) -> None:
    if java_version >= 23 and re.match(r"3\.|4\.[01]\.", pyspark.__version__):
        raise RuntimeError(
            f"Spark {pyspark.__version__} does not run on Java {java_version}. Set JAVA_HOME to"
            " Java 17 or 21, or use Spark 4.3."
        )


def spark_line() -> str:
    """The line of Spark whose jar serves the installed PySpark, which must be supported."""
    line = _JAR_FOR_SPARK.get(".".join(pyspark.__version__.split(".")[:2]))
    if line is None:
        raise RuntimeError(
            f"qrp runs on PySpark 3.5 and 4.0 to 4.3, but PySpark {pyspark.__version__} is"
            " installed."
        )
    return line


def java() -> str:
    """The Java that Spark would start, once it is known to be new enough."""
    home = os.environ.get("JAVA_HOME")
    path = shutil.which("java", path=str(Path(home, "bin")) if home else None)
    version = _java_version(path) if path else 0
    if path is None or not version:
        raise RuntimeError(
            f"qrp needs Java {_OLDEST_JAVA}, but JAVA_HOME is {home}, which has none."
            if home
            else f"qrp needs Java {_OLDEST_JAVA}, so install it or set JAVA_HOME."
        )
    if version < _OLDEST_JAVA:
        raise RuntimeError(f"qrp needs Java {_OLDEST_JAVA}, but {path} is Java {version}.")
    return path


@functools.cache
def _java_version(path: str) -> int:
    """0 if it is no Java. A JDK states it in a file, which saves starting it."""
    release = Path(path).resolve().parents[1] / "release"
    said = release.read_text(errors="replace") if release.is_file() else _says(path, "-version")
    found = re.search(r'(?:version |^JAVA_VERSION=)"(?:1\.)?(\d+)', said, re.MULTILINE)
    return int(found[1]) if found else 0


def default_heap(java_path: str) -> int:
    """In bytes. Java is asked, because it knows a container's limit."""
    flags = _says(java_path, HEAP_SHARE, "-XX:+PrintFlagsFinal", "-version")
    found = re.search(r"\bMaxHeapSize\s+=\s+(\d+)", flags)
    return int(found[1]) if found else 1 << 30


def local_environment() -> dict[str, str]:
    """Keeps Spark on loopback, and the BLAS to one thread, since every core has a task."""
    address = os.environ.get("SPARK_LOCAL_IP", "127.0.0.1")
    return {"SPARK_LOCAL_IP": address, "SPARK_LOCAL_HOSTNAME": address, "OPENBLAS_NUM_THREADS": "1"}


def running() -> SparkSession | None:
    spark_line()
    try:
        return None if _is_lost() else SparkSession.active()
    except pyspark.errors.PySparkRuntimeError:
        return None


def _is_lost() -> bool:
    """Whether a classic session's Java has ended, or belongs to the parent of this fork.

    A fork cannot wait for its parent's child, so there it seems to have ended. A call would hang.
    """
    gateway = None if is_remote() else pyspark.SparkContext._gateway
    java_process = getattr(gateway, "proc", None)
    return java_process is not None and java_process.poll() is not None


def _create(settings: Mapping[str, str]) -> SparkSession:
    return SparkSession.builder.config(map=dict(settings)).getOrCreate()


def _says(*command: str) -> str:
    done = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    return done.stdout + done.stderr


@contextmanager
def _environment(defaults: Mapping[str, str]) -> Iterator[None]:
    """Sets the variables that are unset, for as long as Spark takes to start."""
    added = {name: value for name, value in defaults.items() if name not in os.environ}
    os.environ.update(added)
    try:
        yield
    finally:
        for name in added:
            del os.environ[name]
