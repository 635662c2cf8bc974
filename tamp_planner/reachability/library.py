"""The solution library (section IV-B1 of the paper), in SQLite. Trouble with its file costs time, never an answer."""

from __future__ import annotations

import itertools
import logging
import sqlite3
import time
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from tamp_planner.reachability.solution import Solution

FORMAT = 1
APPLICATION = int.from_bytes(b"TAMP", "big")
DEFAULT_MEGABYTES = 64.0
SCENES_TRIED = 4
LOCK_WAIT = 0.5

_log = logging.getLogger(__name__)

_SCHEMA = f"""
PRAGMA auto_vacuum = FULL;
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS solutions (
    robot TEXT NOT NULL, ends TEXT NOT NULL, scene TEXT NOT NULL, cost REAL NOT NULL, joints INTEGER NOT NULL,
    path BLOB NOT NULL, detours TEXT NOT NULL, checksum INTEGER NOT NULL, used INTEGER NOT NULL,
    PRIMARY KEY (robot, ends, scene)
);
PRAGMA application_id = {APPLICATION};
PRAGMA user_version = {FORMAT};
COMMIT;
"""


class Key(NamedTuple):
    robot: str
    ends: str  # both positions, in sorted order
    scene: str


class _NotOurs(Exception):
    """A sound database that this version must not write to."""


class Library:
    """With no `file`, or one that cannot be used, it lives in memory. The least lately used solutions go first."""

    def __init__(
        self,
        file: str | Path | None = None,
        megabytes: float = DEFAULT_MEGABYTES,
        warn: Callable[[str], object] = _log.warning,
    ):
        self.file = Path(file).expanduser() if file else None
        self._limit, self._warn = megabytes * 2**20, warn
        self._troubled = self._locked = False
        self._used: dict[Key, int] = {}
        self._database = self._open()
        self._trim()

    def __len__(self) -> int:
        return self._number("SELECT count(*) FROM solutions")

    @property
    def size(self) -> int:
        """In bytes."""
        return self._number("PRAGMA page_count") * self._number("PRAGMA page_size")

    def candidates(self, key: Key) -> list[tuple[str, Solution]]:
        """The solutions for these ends, each with its scene: this scene's first, then the latest of others."""
        rows = self._run(
            "SELECT scene, cost, joints, path, detours, checksum FROM solutions WHERE robot = ? AND ends = ?"
            " ORDER BY scene = ? DESC, used DESC LIMIT ?",
            *key,
            SCENES_TRIED,
        )
        return [
            (scene, _stored_solution(cost, joints, path, detours))
            for scene, cost, joints, path, detours, checksum in rows
            if checksum == _checksum(key.ends, cost, joints, path, detours)
        ]

    def store(self, key: Key, solution: Solution) -> None:
        path = solution.path.astype("<f8").tobytes()
        values = solution.cost, solution.path.shape[1], path, " ".join(sorted(solution.detours))
        row = *key, *values, _checksum(key.ends, *values), time.time_ns()
        self._locked = False
        self._run("INSERT OR REPLACE INTO solutions VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", *row)
        self._write_uses()
        self._trim()

    def touch(self, key: Key) -> None:
        """Note a use. It is written with the next solution, so that a hit does not wait for the disk."""
        self._used[key] = time.time_ns()

    def clear(self) -> None:
        self._run("DELETE FROM solutions")

    def close(self) -> None:
        self._write_uses()
        self._database.close()

    def _write_uses(self) -> None:
        uses, self._used = self._used, {}
        for key, when in uses.items():
            if not self._locked:  # each try would wait again
                self._run("UPDATE solutions SET used = ? WHERE robot = ? AND ends = ? AND scene = ?", when, *key)

    def _trim(self) -> None:
        oldest = "SELECT rowid FROM solutions ORDER BY used LIMIT ?"
        while self.size > self._limit and (count := len(self)):
            self._run(f"DELETE FROM solutions WHERE rowid IN ({oldest})", 1 + count // 10)
            if len(self) == count:  # locked or read-only
                return

    def _number(self, statement: str) -> int:
        return next((int(row[0]) for row in self._run(statement)), 0)

    def _run(self, statement: str, *values: object) -> list[Any]:
        try:
            return self._database.execute(statement, values).fetchall()
        except sqlite3.OperationalError as error:  # locked by another process, or the disk is full
            if not self._troubled:
                self._warn(f"the solution library {self.file} cannot be used just now: {error}")
            self._troubled = self._locked = True
        except sqlite3.DatabaseError as error:
            self._database.close()
            self._database = self._open(error)
        return []

    def _open(self, damage: Exception | None = None) -> sqlite3.Connection:
        if self.file:
            try:
                if damage:
                    self._set_aside(self.file, damage)
                self.file.parent.mkdir(parents=True, exist_ok=True)
                return _connect(self.file)
            except (OSError, sqlite3.OperationalError, _NotOurs) as error:
                self._warn(f"the solution library {self.file} cannot be used, so solutions are kept in memory: {error}")
            except sqlite3.DatabaseError as error:
                if not damage:
                    return self._open(error)
        self.file = None
        return _connect(":memory:")

    def _set_aside(self, file: Path, damage: Exception) -> None:
        names = (Path(f"{file}.damaged-{number}") for number in itertools.count(1))
        aside = next(name for name in names if not name.exists())
        for suffix in ("", "-wal", "-shm", "-journal"):
            if Path(f"{file}{suffix}").exists():
                Path(f"{file}{suffix}").rename(f"{aside}{suffix}")
        self._warn(f"the solution library {file} is damaged ({damage}); it is kept as {aside}, and a new one begins")


def _connect(file: str | Path) -> sqlite3.Connection:
    database = sqlite3.connect(file, LOCK_WAIT, isolation_level=None, check_same_thread=False)
    try:
        _check(database)
        # With a write-ahead log a kill at any moment loses at most the last solutions, and no write waits for the disk.
        database.executescript(
            "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA wal_autocheckpoint = 250"
        )
    except (sqlite3.Error, _NotOurs):
        database.close()
        raise
    return database


def _check(database: sqlite3.Connection) -> None:
    """Raise unless the database is a sound library of this format. An empty one becomes one."""
    tables = [name for (name,) in database.execute("SELECT name FROM sqlite_master")]
    application, version = (
        database.execute(f"PRAGMA {name}").fetchone()[0] for name in ("application_id", "user_version")
    )
    if not (tables or application or version):
        database.executescript(_SCHEMA)
    elif application != APPLICATION:
        raise _NotOurs("it is another program's database")
    elif version != FORMAT:
        raise _NotOurs(f"it has format {version}, and this version reads format {FORMAT}")
    elif "solutions" not in tables:
        raise sqlite3.DatabaseError("its table is missing")
    elif (verdict := database.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
        raise sqlite3.DatabaseError(" ".join(verdict.split()))


def _stored_solution(cost: float, joints: int, path: bytes, detours: str) -> Solution:
    rows = np.frombuffer(path, "<f8").reshape(-1, joints).copy()
    return Solution(rows, cost, frozenset(detours.split()), stored=True)


def _checksum(ends: str, cost: object, joints: object, path: object, detours: object) -> int:
    header = zlib.crc32(repr((ends, cost, joints, detours)).encode())
    return zlib.crc32(path, header) if isinstance(path, bytes) else -1
