"""Slow results kept on disk as JSON, under the hash of what they were made from."""

from __future__ import annotations

import contextlib
import hashlib
import json
from collections.abc import Callable
from typing import Any

import platformdirs

from tamp_planner.formats.files import write_text
from tamp_planner.model.errors import InvalidRequest


def cached(recipe: str, content: bytes, compute: Callable[[], Any]) -> Any:
    """`recipe` names the method and its settings. A damaged entry or a read-only cache only costs time."""
    key = hashlib.sha256(recipe.encode() + b"\0" + content).hexdigest()
    path = platformdirs.user_cache_path("tamp_planner") / "formats" / key
    with contextlib.suppress(OSError, ValueError):
        checksum, _, text = path.read_text().partition("\n")
        if checksum == _checksum(text):
            return json.loads(text)
    value = compute()
    text = json.dumps(value)
    with contextlib.suppress(InvalidRequest):
        write_text(path, f"{_checksum(text)}\n{text}")
    return value


def _checksum(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
