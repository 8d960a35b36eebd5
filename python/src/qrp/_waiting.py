"""Waits for a call to Java, shows its progress, and cancels it on an interrupt."""

from __future__ import annotations

import logging
import shutil
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

T = TypeVar("T")

#: A call that is over sooner shows no progress.
QUIET_SECONDS = 3.0
_POLL_SECONDS = 0.5
_CANCEL_SECONDS = 5.0


def wait_for(work: Callable[[], T], stage: Callable[[], str], cancel: Callable[[], object]) -> T:
    """The work has a thread of its own, which leaves this one free to ask about it."""
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as failure:
            outcome.set_exception(failure)

    line = _ProgressLine()
    start = time.monotonic()
    try:
        threading.Thread(target=run, name="qrp", daemon=True).start()
        while not wait([outcome], _POLL_SECONDS).done:
            seconds = time.monotonic() - start
            if seconds >= QUIET_SECONDS:
                line.show(seconds, stage() or "working")
    except BaseException:
        # A job may start just after one attempt. What the driver computes alone cannot be stopped.
        deadline = time.monotonic() + _CANCEL_SECONDS
        while not outcome.done() and time.monotonic() < deadline:
            cancel()
            wait([outcome], _POLL_SECONDS)
        raise
    finally:
        line.clear()
    return outcome.result()


class _ProgressLine:
    """One line that rewrites itself where someone is watching, and a log record for each stage."""

    def __init__(self) -> None:
        self._watched = "ipykernel" in sys.modules or (sys.stderr and sys.stderr.isatty())
        self._stage = ""
        self._width = 0

    def show(self, seconds: float, stage: str) -> None:
        if stage != self._stage:
            logging.getLogger("qrp").info("%s", stage)
            self._stage = stage
        if self._watched:
            self._write(f"qrp, {seconds:.0f} s: {stage}"[: shutil.get_terminal_size().columns - 1])

    def clear(self) -> None:
        if self._width:
            self._write("")
            print("\r", end="", file=sys.stderr, flush=True)

    def _write(self, text: str) -> None:
        print("\r" + text.ljust(self._width), end="", file=sys.stderr, flush=True)
        self._width = len(text)
