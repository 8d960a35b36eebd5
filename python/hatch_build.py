"""Builds the application's jar for each line of Spark, and puts them in the package.

The module _options.py comes out of the jar, whose build writes it.

QRP_SPARK=4.0 builds for that line alone, which is quicker.
"""

import os
import shutil
import subprocess
import zipfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

LINES = ("3.5", "4.0", "4.3")
DEFAULT_LINE = "4.0"


class Jars(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        checkout = Path(self.root).parent
        library = Path(self.root, "src", "qrp", "_lib")
        if Path(self.root, "PKG-INFO").exists():
            return  # A source archive comes with its jars.
        wanted = os.environ.get("QRP_SPARK")
        if wanted and wanted not in LINES:
            raise SystemExit("error: QRP_SPARK must be 3.5, 4.0 or 4.3.")
        jars = {line: built(checkout, line) for line in ([wanted] if wanted else LINES)}
        shutil.rmtree(library, ignore_errors=True)
        library.mkdir()
        for line, jar in jars.items():
            shutil.copyfile(jar, library / f"qrp-spark{line}.jar")
        with zipfile.ZipFile(next(iter(jars.values()))) as packed:
            (library.parent / "_options.py").write_bytes(packed.read("dev/qrp/options/_options.py"))
            for name in ("NOTICE.txt", "Apache-2.0.txt", "BSD-2-Clause.txt", "MIT.txt"):
                (library / name).write_bytes(packed.read(f"META-INF/{name}"))
        for name in ("jvm.options", "log4j2.properties"):
            shutil.copyfile(checkout / "conf" / name, library / name)


def built(checkout: Path, line: str) -> Path:
    """The jar for a line of Spark. Maven runs unless the jar is newer than its sources."""
    profile = [] if line == DEFAULT_LINE else [f"spark-{line}"]
    jar = checkout.joinpath("spark-app-module", "target", *profile, "qrp-app.jar")
    sources = [
        checkout / "pom.xml",
        *checkout.glob("spark-*/pom.xml"),
        *checkout.glob("spark-*/src/main/**/*"),
    ]
    if jar.exists() and all(source.stat().st_mtime <= jar.stat().st_mtime for source in sources):
        return jar
    maven = shutil.which("mvn")
    if maven is None:
        raise SystemExit("error: building qrp needs Maven and JDK 17. A built wheel needs neither.")
    flags = ["--batch-mode", "--quiet", "-Dmaven.test.skip=true", *(f"-P{p}" for p in profile)]
    subprocess.run([maven, *flags, "package"], cwd=checkout, check=True)
    return jar
