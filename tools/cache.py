"""Folders in the user's cache that are built once, named by their content and shared by every clone."""

from __future__ import annotations

import fcntl
import hashlib
import os
import shutil
from collections.abc import Callable
from pathlib import Path

from system import say

REPOSITORY = Path(__file__).resolve().parents[1]
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache").absolute() / "tamp_planner" / "environments"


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
