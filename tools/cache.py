"""Folders in the user's cache that are built once, named by their content and shared by every clone."""

from __future__ import annotations

import fcntl
import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[1]
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache").absolute() / "tamp_planner" / "environments"
LOG_LINES_SHOWN = 40
SECONDS_BETWEEN_NOTES = 20


class SetupError(Exception):
    """The set-up cannot go on; the message says what the user can do."""


def say(text: str) -> None:
    print(f"run: {text}", file=sys.stderr, flush=True)


def folder_for(name: str, *content: object) -> Path:
    return CACHE / f"{name}-{hashlib.sha256(repr(content).encode()).hexdigest()[:12]}"


def once(folder: Path, what: str, build: Callable[[], None], addition: str = "") -> None:
    """Build the folder, or a named addition to it, unless that is done. What an interruption left is built again."""
    stamp = folder / f".done{addition}"
    if stamp.exists():
        return
    CACHE.mkdir(parents=True, exist_ok=True)
    with open(f"{folder}.lock", "w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            say(f"waiting for another run, which is {what}")
            fcntl.flock(lock, fcntl.LOCK_EX)
        if stamp.exists():
            return
        say(f"{what} (first time only)")
        if not addition:
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
        build()
        stamp.touch()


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
