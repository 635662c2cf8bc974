"""Running the set-up's commands, and telling the user how it goes."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence

LOG_LINES_SHOWN = 40
SECONDS_BETWEEN_NOTES = 20


class SetupError(Exception):
    """The set-up cannot go on; the message says what the user can do."""


def say(text: str) -> None:
    print(f"run: {text}", file=sys.stderr, flush=True)


def call(*command: object, env: Mapping[str, str] | None = None) -> None:
    """Run a command quietly, with signs of life, and show the end of its output if it fails."""
    words = [str(word) for word in command]
    with tempfile.TemporaryFile("w+", errors="replace") as log:
        with subprocess.Popen(words, env=env, stdin=subprocess.DEVNULL, stdout=log, stderr=log) as process:
            try:
                _wait_aloud(process)
            finally:
                process.terminate()
        if process.returncode:
            log.seek(0)
            raise SetupError(f"`{' '.join(words)}` failed:\n{''.join(log.readlines()[-LOG_LINES_SHOWN:])}")


def _wait_aloud(process: subprocess.Popen[bytes]) -> None:
    started = time.monotonic()
    while process.poll() is None:
        try:
            process.wait(SECONDS_BETWEEN_NOTES)
        except subprocess.TimeoutExpired:
            say(f"  still working, {time.monotonic() - started:.0f} s")


def require_system_packages(missing: Sequence[str]) -> None:
    """Install Debian packages when we are root; otherwise name them."""
    if not missing:
        return
    advice = f"system packages are missing. Install them, then try again: sudo apt-get install {' '.join(missing)}"
    if os.geteuid() != 0 or not shutil.which("apt-get"):
        raise SetupError(advice)
    say(f"installing the system packages {' '.join(missing)}")
    try:
        call("apt-get", "update")
        call("apt-get", "install", "--yes", *missing, env={**os.environ, "DEBIAN_FRONTEND": "noninteractive"})
    except SetupError as error:
        raise SetupError(f"{error}\n{advice}") from None
