"""The solution library (section IV-B1 of the paper), in SQLite. Trouble with its file costs time, never an answer."""

from __future__ import annotations

import logging
import math
import time
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tamp_planner.reachability.library_file import LibraryFile
from tamp_planner.reachability.solution import Solution

DEFAULT_MEGABYTES = 64.0
SCENES_TRIED = 4

_log = logging.getLogger(__name__)


class Key(NamedTuple):
    robot: str
    ends: str  # both positions, in sorted order
    scene: str


class Library:
    """With no `file`, or one that cannot be used, it lives in memory. The least lately used solutions go first."""

    def __init__(
        self,
        file: str | Path | None = None,
        megabytes: float = DEFAULT_MEGABYTES,
        warn: Callable[[str], object] = _log.warning,
    ):
        self._limit, self._warn, self._warned = megabytes * 2**20, warn, False
        self._used: dict[Key, int] = {}
        self._database = LibraryFile(file, warn)
        self._trim()

    def __len__(self) -> int:
        return self._number("SELECT count(*) FROM solutions")

    @property
    def file(self) -> Path | None:
        return self._database.path

    @property
    def size(self) -> int:
        """In bytes."""
        return self._number("PRAGMA page_count") * self._number("PRAGMA page_size")

    def candidates(self, key: Key, fits: Callable[[Solution], bool] = lambda _: True) -> list[tuple[str, Solution]]:
        """The solutions for these ends, each with its scene: this scene's first, then the latest of others.

        One that is malformed, or that `fits` says is no answer for this key, is left out with a warning.
        """
        rows = self._database.read(
            "SELECT scene, cost, joints, path, detours, checksum FROM solutions WHERE robot = ? AND ends = ?"
            " ORDER BY scene = ? DESC, used DESC LIMIT ?",
            *key,
            SCENES_TRIED,
        )
        decoded = [(scene, _stored_solution(key.ends, *values)) for scene, *values in rows if isinstance(scene, str)]
        sound = [(scene, solution) for scene, solution in decoded if solution and fits(solution)]
        if len(sound) < len(rows) and not self._warned:
            self._warned = True
            self._warn(f"the solution library {self.file} holds a damaged solution; any such is planned afresh")
        return sound

    def store(self, key: Key, solution: Solution) -> None:
        path = solution.path.astype("<f8").tobytes()
        values = float(solution.cost), solution.path.shape[1], path, " ".join(sorted(solution.detours))
        row = *key, *values, _checksum(key.ends, *values), time.time_ns()
        self._database.write("INSERT OR REPLACE INTO solutions VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", [row])
        self._write_uses()
        self._trim()

    def touch(self, key: Key) -> None:
        """Note a use. It is written with the next solution, so that a hit does not wait for the disk."""
        self._used[key] = time.time_ns()

    def clear(self) -> None:
        self._database.write("DELETE FROM solutions", [()])

    def close(self) -> None:
        self._write_uses()
        self._database.close()

    def _write_uses(self) -> None:
        uses, self._used = self._used, {}
        if uses:
            statement = "UPDATE solutions SET used = ? WHERE robot = ? AND ends = ? AND scene = ?"
            self._database.write(statement, [(when, *key) for key, when in uses.items()])

    def _trim(self) -> None:
        oldest = "SELECT rowid FROM solutions ORDER BY used LIMIT ?"
        while self.size > self._limit and (count := len(self)):
            self._database.write(f"DELETE FROM solutions WHERE rowid IN ({oldest})", [(1 + count // 10,)])
            if len(self) >= count:  # locked or read-only
                return

    def _number(self, statement: str) -> int:
        return next((int(row[0]) for row in self._database.read(statement)), 0)


def _stored_solution(
    ends: str, cost: object, joints: object, path: object, detours: object, checksum: object
) -> Solution | None:
    """None unless the row is one that `store` could have written. SQLite lets any column hold any type."""
    if not (isinstance(cost, float) and isinstance(joints, int) and isinstance(path, bytes)):
        return None
    if not isinstance(detours, str) or checksum != _checksum(ends, cost, joints, path, detours):
        return None
    if not (0 <= cost < math.inf and joints > 0 and path) or len(path) % (8 * joints):
        return None
    rows = np.frombuffer(path, "<f8").reshape(-1, joints).copy()
    return Solution(rows, cost, frozenset(detours.split()), stored=True) if np.isfinite(rows).all() else None


def _checksum(ends: str, cost: float, joints: int, path: bytes, detours: str) -> int:
    return zlib.crc32(path, zlib.crc32(repr((ends, cost, joints, detours)).encode()))
