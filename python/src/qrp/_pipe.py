"""A Java process without Spark, which answers the calls on pandas frames. Pipe.java is its side.

Python holds each model's files, so the process can be ended at any time and started again.
"""

from __future__ import annotations

import atexit
import json
import os
import struct
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import IO, Any

from qrp import _java

_SIZES = struct.Struct("<qq")
_GREETING = b"qrp is ready\n"


class Process:
    _served: threading.Event | None
    _java: subprocess.Popen[bytes] | None

    def __init__(self) -> None:
        self.forget()

    def exchange(
        self,
        request: Mapping[str, Any],
        cells: Sequence[memoryview],
        announce: Callable[[str], None],
        cancelled: threading.Event,
    ) -> tuple[dict[str, Any], bytearray]:
        """The reply and its numbers. Calls from several threads take turns."""
        text = json.dumps(request).encode()
        with self._turn(cancelled):
            try:
                requests, replies = self._streams()
                try:
                    requests.write(_SIZES.pack(len(text), sum(part.nbytes for part in cells)))
                    for part in (memoryview(text), *cells):
                        requests.write(part)
                    requests.flush()
                except BrokenPipeError:
                    pass  # Its last reply may say why.
                while "stage" in (reply := _receive(replies))[0]:
                    announce(reply[0]["stage"])
            except BaseException:
                self.stop()
                raise
            if reply[0].get("error") == "memory":
                self.stop()
            return reply

    @contextmanager
    def _turn(self, cancelled: threading.Event) -> Iterator[None]:
        with self._turns:
            self._turns.wait_for(lambda: self._served is None or cancelled.is_set())
            if cancelled.is_set():
                raise RuntimeError("the call was cancelled.")
            self._served = cancelled
        try:
            yield
        finally:
            with self._turns:
                self._served = None
                self._turns.notify_all()

    def cancel(self, cancelled: threading.Event) -> None:
        """Ends the call that was given this event. One that only waits leaves Java alone."""
        with self._turns:
            cancelled.set()
            if self._served is cancelled:
                self.stop()
            self._turns.notify_all()

    def stop(self) -> None:
        java, self._java = self._java, None
        if java is not None:
            java.kill()
            java.wait()

    def forget(self) -> None:
        """A fork must not share its parent's process."""
        self._turns = threading.Condition()
        self._served, self._java = None, None

    def _streams(self) -> tuple[IO[bytes], IO[bytes]]:
        java = self._java
        if java is None or java.poll() is not None:
            words, environment = _java.command("dev.qrp.app.bridge.Pipe")
            # In a session of its own, an interrupt at the terminal reaches only Python.
            java = self._java = subprocess.Popen(
                words,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=environment,
                start_new_session=True,
            )
            for line in java.stdout or ():
                if line.endswith(_GREETING):
                    break
                print(line.decode(errors="replace"), end="", file=sys.stderr)
        assert java.stdin is not None
        assert java.stdout is not None
        return java.stdin, java.stdout


def _receive(replies: IO[bytes]) -> tuple[dict[str, Any], bytearray]:
    sizes = replies.read(_SIZES.size)
    if len(sizes) < _SIZES.size:
        raise RuntimeError(
            "qrp's Java process ended. If memory ran out, lower QRP_HEAP or use Spark."
        )
    text, numbers = _SIZES.unpack(sizes)
    return json.loads(replies.read(text)), bytearray(replies.read(numbers))


PROCESS = Process()
atexit.register(PROCESS.stop)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=PROCESS.forget)
