"""The solution library's SQLite file. No state of it raises an error, and a damaged one is kept under another name."""

from __future__ import annotations

import itertools
import os
import re
import sqlite3
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

FORMAT = 1
APPLICATION = int.from_bytes(b"TAMP", "big")
LOCK_WAIT = 0.5  # s
SMALLEST_DATABASE = 512  # bytes. SQLite takes a file of one byte for an empty one, and writes over it

_COLUMNS = ["robot", "ends", "scene", "cost", "joints", "path", "detours", "checksum", "used"]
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
# Python 3.10 gives no error codes, and reports a lock and a missing column as the same class.
_NOT_DAMAGE = re.compile(
    r"database (table )?is locked|locking protocol|attempt to write|database or disk|disk I/O|unable to"
)


class _NotOurs(Exception):
    """A sound database that this version must not write to."""


# An error message that quotes damaged text is a UnicodeDecodeError, and a damaged length can be a MemoryError.
_FAILURES = (sqlite3.Error, OSError, ValueError, MemoryError, _NotOurs)


class LibraryFile:
    """A database with the table `solutions`. With no `path`, or one that cannot be used, it is in memory."""

    def __init__(self, path: str | Path | None, warn: Callable[[str], object]):
        self.path = Path(os.path.abspath(os.path.expanduser(path))) if path else None
        self._warn, self._warned = warn, False
        self._identity: tuple[int, int] | None = None
        self.connection = self._open()

    def read(self, statement: str, *values: object) -> list[Any]:
        """The rows, or none on failure. Text that is not UTF-8 comes as bytes."""
        try:
            return self.connection.execute(statement, values).fetchall()
        except _FAILURES as error:
            self._recover(error)
            return []

    def write(self, statement: str, rows: list[tuple[object, ...]]) -> None:
        """Run the statement for each row of values. A failure loses the rest."""
        try:
            self._check_not_overwritten()
            self.connection.executemany(statement, rows)
            self._wait_for_locks(LOCK_WAIT)
        except _FAILURES as error:
            self._recover(error)

    def close(self) -> None:
        try:
            self._check_not_overwritten()
        except _FAILURES as error:
            self._recover(error)
        self.connection.close()

    def _recover(self, error: Exception) -> None:
        if _is_damage(error):
            self.connection, damaged = self._open(error), self.connection
            damaged.close()  # only now that the file has moved, or SQLite would copy its log into it
            return
        with suppress(*_FAILURES):
            self._wait_for_locks(0)  # or every query of a plan would wait again
        if not self._warned:
            self._warned = True
            self._say(f"the solution library {self.path} cannot be used just now: {_reason(error)}")

    def _wait_for_locks(self, seconds: float) -> None:
        self.connection.execute(f"PRAGMA busy_timeout = {round(1000 * seconds)}")

    def _check_not_overwritten(self) -> None:
        """The connection does not notice while its log has the pages, and would copy them over the new content."""
        if self.path and _identity(self.path) == self._identity:
            with closing(sqlite3.connect(f"{self.path.as_uri()}?immutable=1", uri=True)) as without_log:
                try:
                    without_log.execute("PRAGMA application_id")
                except sqlite3.DatabaseError as error:
                    if "not a database" in str(error):  # other errors can come from another process's checkpoint
                        raise

    def _open(self, damage: Exception | None = None) -> sqlite3.Connection:
        if self.path:
            try:
                if damage and _identity(self.path) == self._identity:  # unless another process has replaced it
                    self._set_aside(self.path, damage)
                self.path.parent.mkdir(parents=True, exist_ok=True)
                self._identity = _identity(self.path)
                connection = _connect_file(self.path)
                self._identity = _identity(self.path)
                return connection
            except _FAILURES as error:
                if _is_damage(error) and not damage:
                    return self._open(error)
                reason = _reason(error)
                self._say(f"the solution library {self.path} cannot be used, so solutions are kept in memory: {reason}")
        self.path = None
        return _connect(":memory:")

    def _set_aside(self, path: Path, damage: Exception) -> None:
        names = (Path(f"{path}.damaged-{number}") for number in itertools.count(1))
        aside = next(name for name in names if not os.path.lexists(name))
        for suffix in ("", "-wal", "-shm", "-journal"):
            with suppress(FileNotFoundError):
                os.rename(f"{path}{suffix}", f"{aside}{suffix}")
        self._say(
            f"the solution library {path} is damaged ({_reason(damage)}); it is kept as {aside}, and a new one begins"
        )

    def _say(self, warning: str) -> None:
        self._warn("".join(letter if letter.isprintable() else "?" for letter in warning))


def _is_damage(error: Exception) -> bool:
    if isinstance(error, sqlite3.ProgrammingError):
        return False
    return isinstance(error, sqlite3.DatabaseError | UnicodeDecodeError) and not _NOT_DAMAGE.match(str(error))


def _reason(error: Exception) -> str:
    text = error.object.decode(errors="replace") if isinstance(error, UnicodeDecodeError) else str(error)
    return " ".join(text.split())[:200] or type(error).__name__


def _identity(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except FileNotFoundError:
        return None
    return status.st_dev, status.st_ino


def _connect_file(path: Path) -> sqlite3.Connection:
    if path.exists() and not path.is_file():
        raise OSError("it is not a regular file")
    if path.exists() and 0 < path.stat().st_size < SMALLEST_DATABASE:
        raise sqlite3.DatabaseError("file is not a database")
    return _connect(path)


def _connect(path: str | Path) -> sqlite3.Connection:
    database = sqlite3.connect(path, LOCK_WAIT, isolation_level=None, check_same_thread=False)
    database.text_factory = _text_or_bytes
    try:
        _check(database)
        # With a write-ahead log a kill at any moment loses at most the last solutions, and no write waits for the disk.
        database.executescript(
            "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA wal_autocheckpoint = 250"
        )
    except _FAILURES:
        database.close()
        raise
    return database


def _text_or_bytes(data: bytes) -> str | bytes:
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data


def _check(database: sqlite3.Connection) -> None:
    """Raise unless the database is a sound library of this format. An empty one becomes one."""
    tables, application, version = database.execute(
        "SELECT (SELECT count(*) FROM sqlite_master), * FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if not (tables or application or version):
        database.executescript(_SCHEMA)
    elif application != APPLICATION:
        raise _NotOurs("it is another program's database")
    elif version != FORMAT:
        raise _NotOurs(f"it has format {version}, and this version reads format {FORMAT}")
    elif [column[1] for column in database.execute("PRAGMA table_info(solutions)")] != _COLUMNS:
        raise sqlite3.DatabaseError("its table is missing or has other columns")
    elif (verdict := database.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
        raise sqlite3.DatabaseError(str(verdict))
