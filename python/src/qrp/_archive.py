"""A script that makes Java's class-data archive in the background: ARCHIVE JAVA ARGUMENTS..."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path


def make(archive: Path, java: list[str]) -> None:
    """Also removes the archives of the same installation's earlier versions."""
    for earlier in archive.parent.glob(archive.name.partition("-")[0] + "-*"):
        if earlier.stem != archive.stem:
            earlier.unlink(missing_ok=True)
    with tempfile.TemporaryDirectory(dir=archive.parent) as scratch:
        made = Path(scratch, archive.name)
        warm_up = [f"-XX:ArchiveClassesAtExit={made}", "dev.qrp.app.cli.WarmUp", scratch]
        subprocess.run([*java, *warm_up], cwd=scratch, check=True)
        made.replace(archive)


if __name__ == "__main__" and os.fork() == 0:
    os.setsid()
    os.nice(10)
    sys.stdin.read()
    make(Path(sys.argv[1]), sys.argv[2:])
