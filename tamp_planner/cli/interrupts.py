"""Ending work on Ctrl-C."""

from __future__ import annotations

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

REPEAT_AFTER = 0.05  # s, by which a library's callback has returned


@contextmanager
def interruptible(at_once: bool = False) -> Iterator[threading.Event]:
    """The first Ctrl-C sets the event, so that the work can end in good order; the second interrupts it.

    With `at_once` the first does, and is raised again at the end if a library swallowed it.
    """
    asked = threading.Event()

    def on_interrupt(*_: object) -> None:
        again = asked.is_set()
        asked.set()
        if again or at_once:
            raise KeyboardInterrupt

    before = signal.signal(signal.SIGINT, on_interrupt)
    try:
        with _repeating_lost_interrupts():
            yield asked
    finally:
        signal.signal(signal.SIGINT, before)
        if at_once and asked.is_set():
            raise KeyboardInterrupt


@contextmanager
def _repeating_lost_interrupts() -> Iterator[None]:
    """An interrupt in a callback from C, as while numba loads a kernel, would only be printed as a traceback."""
    report = sys.unraisablehook

    def on_lost(lost: sys.UnraisableHookArgs) -> None:
        if isinstance(lost.exc_value, KeyboardInterrupt):
            repeat = threading.Timer(REPEAT_AFTER, signal.raise_signal, [signal.SIGINT])
            cleanup.callback(repeat.cancel)
            repeat.start()
        else:
            report(lost)

    with ExitStack() as cleanup:
        cleanup.callback(setattr, sys, "unraisablehook", report)
        sys.unraisablehook = on_lost
        yield
