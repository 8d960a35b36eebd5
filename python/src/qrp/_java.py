"""Starts qrp's jar in a Java process of its own, on the Spark that came with PySpark."""

from __future__ import annotations

import hashlib
import locale
import os
import subprocess
import sys
from pathlib import Path

import pyspark

from qrp import _session


def command(main: str) -> tuple[list[str], dict[str, str]]:
    """The arguments and the environment that run a class."""
    java, jar, home = _session.java(), _session.jar(), spark_home()
    if home is None:
        raise RuntimeError(
            "this PySpark has no jars, so install the package pyspark or set SPARK_HOME."
        )
    heap = os.environ.get("QRP_HEAP")
    words = [
        java,
        f"-Xmx{heap}" if heap else _session.HEAP_SHARE,
        *_session.JAVA_FLAGS,
        f"@{_session.LIBRARY / 'jvm.options'}",
        "-Dspark.ui.enabled=false",
        "-Xlog:disable",
        "-cp",
        os.pathsep.join([jar, str(home / "jars" / "*")]),
    ]
    environment = {
        **_session.local_environment(),
        **os.environ,
        "SPARK_HOME": str(home),
        "SPARK_SCALA_VERSION": "2.12" if _session.spark_line() == "3.5" else "2.13",
    }
    # In the C locale, Java would garble accents in arguments and paths.
    if os.name == "posix" and locale.nl_langinfo(locale.CODESET) != "UTF-8":
        environment["LC_ALL"] = "C.UTF-8"
    return [*words, *_archive(words, environment), main], environment


def spark_home() -> Path | None:
    """PySpark's own folder comes first, since the jar was chosen for its version."""
    homes = (Path(pyspark.__file__).parent, os.environ.get("SPARK_HOME"))
    return next((Path(home) for home in homes if home and Path(home, "jars").is_dir()), None)


def _archive(words: list[str], environment: dict[str, str]) -> list[str]:
    """The flag for a class-data archive, which shortens the start. The first run orders one."""
    caches = os.environ.get("XDG_CACHE_HOME") or Path("~/.cache").expanduser()
    folder = os.environ.get("QRP_CACHE", str(Path(caches, "qrp")))
    if not folder or os.name != "posix":
        return []
    # Java ignores an archive that was made by another Java or for other jars.
    versions = [Path(path).stat().st_mtime for path in (words[0], _session.jar())]
    place, version = (
        hashlib.sha256(repr(x).encode()).hexdigest()[:12] for x in (words[-1], versions)
    )
    archive = Path(folder, f"{place}-{version}.jsa")
    try:
        archive.parent.mkdir(parents=True, exist_ok=True)
        archive.with_suffix(".tried").touch(exist_ok=False)
    except OSError:
        return [f"-XX:SharedArchiveFile={archive}"]
    # The maker starts when its input ends, which is when this process does, even after an exec.
    ended, open_while_running = os.pipe()
    maker = [sys.executable, "-I", str(Path(__file__).with_name("_archive.py")), str(archive)]
    subprocess.run(
        [*maker, *words],
        stdin=ended,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=environment,
        check=False,
    )
    os.close(ended)
    os.set_inheritable(open_while_running, True)
    return []
