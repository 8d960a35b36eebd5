"""The qrp command."""

import os
import subprocess
import sys

from qrp import _java


def main() -> int:
    try:
        words, environment = _java.command("dev.qrp.app.cli.Main")
    except RuntimeError as problem:
        print(f"error: {problem}", file=sys.stderr)
        return 1
    if os.name != "posix":
        return subprocess.run([*words, *sys.argv[1:]], env=environment, check=False).returncode
    os.execve(words[0], [*words, *sys.argv[1:]], environment)
