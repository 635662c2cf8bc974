"""Whatever has happened to the library's file, a query is answered, the user is told, and the file is kept."""

import os
import random
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from tamp_planner.formats.task_file import task_from_dict
from tamp_planner.motion.context import PlanningContext
from tamp_planner.reachability.library import Key, Library
from tamp_planner.reachability.nodes import tool_positions
from tamp_planner.reachability.service import Reachability
from tamp_planner.reachability.settings import GraphSettings
from tamp_planner.reachability.solution import Solution
from tamp_planner.reachability.surroundings import Surroundings

ROOT = Path(__file__).parents[2]
PAGE, ROWS = 4096, 12
NEW = Key("robot", "new", "scene")
# What a user without the right to write can do with a library. The superuser has that right everywhere.
READER = """
import os, sys
import numpy as np
from tamp_planner.reachability.library import Key, Library
from tamp_planner.reachability.solution import Solution
if os.getuid() == 0:
    os.setuid(65534)
library = Library(sys.argv[1])
library.store(Key("robot", "new", "scene"), Solution(np.zeros((2, 3)), 1.0))
library.clear()
library.close()
"""


def key(number):
    return Key("robot", str(number), "scene")


def solution(number):
    return Solution(np.full((3, 4), float(number)), float(number), frozenset({"wall"}))


@pytest.fixture
def file(tmp_path):
    with closing(Library(tmp_path / "library.sqlite")) as library:
        for number in range(ROWS):
            library.store(key(number), solution(number))
        return library.file


def opened(file):
    warnings = []
    return Library(file, warn=warnings.append), warnings


def altered(file, script):
    with closing(sqlite3.connect(file, isolation_level=None)) as database:
        database.executescript(script)


def use(library):
    """Everything that a node does with a library. Returns how many of the old solutions came back."""
    found = 0
    for number in range(ROWS):
        for scene, each in library.candidates(key(number)):
            assert each.cost == number and np.array_equal(each.path, solution(number).path)
            library.touch(key(number)._replace(scene=scene))
            found += 1
    library.store(NEW, solution(99))
    assert len(library) >= 0 and library.size >= 0
    return found


def damaged(data, rng):
    data, kind = bytearray(data), rng.randrange(6)
    written = [place for place, byte in enumerate(data) if byte]
    if kind == 0:
        return bytes(data[: rng.randrange(1, len(data))])
    if kind == 1:
        start = rng.randrange(len(data) // PAGE) * PAGE
        data[start : start + PAGE] = rng.choice([bytes(PAGE), rng.randbytes(PAGE), data[:PAGE], data[-PAGE:]])
    else:
        places = [range(100), [place for place in written if place < PAGE], written, written][kind - 2]
        for place in rng.sample(places, rng.choice([1, 1, 3, 20])):
            data[place] = rng.choice([0, 0xFF, data[place] ^ 1 << rng.randrange(8), rng.randrange(256)])
    return bytes(data)


@pytest.mark.parametrize("while_open", [False, True])
def test_random_damage_raises_nothing_gives_no_wrong_solution_and_destroys_no_file(file, while_open):
    sound, kept = file.read_bytes(), 0
    for seed in range(100):
        folder = file.parent / str(seed)
        folder.mkdir()
        copy, data = folder / "library", damaged(sound, random.Random(seed))
        copy.write_bytes(sound if while_open else data)
        library, warnings = opened(copy)
        if while_open:
            copy.write_bytes(data)
            library._database.connection.execute("PRAGMA shrink_memory")
        use(library)
        assert warnings or library.candidates(NEW), seed
        assert all(warning.isprintable() for warning in warnings), seed
        library.close()
        aside = Path(f"{copy}.damaged-1")
        if aside.exists():
            kept += 1
            assert aside.read_bytes() == data and str(aside) in warnings[-1], seed
        elif library.file is None:
            assert copy.read_bytes() == data and warnings, seed
        shutil.rmtree(folder)
    assert kept > 20


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data[:1],
        lambda data: data.replace(b"CREATE TABLE", b"CREATE \xff\xfeBLE"),
        lambda data: data.replace(b"checksum INTEGER", b"checksun INTEGER"),
        lambda data: data[:47] + b"\x09" + data[48:],
    ],
    ids=["one byte", "a schema that is not text", "another column", "an unknown file format"],
)
def test_damage_that_sqlite_does_not_call_corruption_is_set_aside_too(file, damage):
    file.write_bytes(data := damage(file.read_bytes()))
    library, warnings = opened(file)
    assert use(library) == 0 and library.candidates(NEW) and library.file == file
    assert len(warnings) == 1 and Path(f"{file}.damaged-1").read_bytes() == data


@pytest.mark.parametrize(
    "script",
    [
        "DROP TABLE solutions",
        "ALTER TABLE solutions DROP COLUMN used",
        "CREATE TRIGGER t BEFORE INSERT ON solutions BEGIN SELECT RAISE(ABORT, 'no'); END",
    ],
)
def test_a_table_that_is_altered_while_open_is_set_aside(file, script):
    library, warnings = opened(file)
    altered(file, script)
    use(library)
    library.store(NEW, solution(99))
    assert library.candidates(NEW) and "damaged-1" in warnings[0]


@pytest.mark.parametrize("column", ["detours", "scene", "cost", "path", "joints"])
def test_a_row_of_bad_text_costs_that_row_alone(file, column):
    altered(file, f"UPDATE solutions SET {column} = CAST(x'ff00fe' AS TEXT) WHERE ends = '3'")
    library, warnings = opened(file)
    assert use(library) == ROWS - 1 and use(library) == ROWS - 1
    assert len(warnings) == 1 and "damaged solution" in warnings[0] and library.file == file


def test_a_file_that_is_written_over_while_open_keeps_what_was_written(file):
    library, warnings = opened(file)
    library.store(NEW, solution(99))  # waits in the write-ahead log, which closing would copy into the file
    file.write_bytes(notes := b"my notes\n" * 4000)
    library.close()
    (kept,) = (each for each in (file, Path(f"{file}.damaged-1")) if each.exists() and each.stat().st_size > 8 * PAGE)
    assert kept.read_bytes() == notes and warnings


def test_of_two_users_of_a_damaged_file_only_the_first_sets_it_aside(file):
    (one, _), (other, _) = opened(file), opened(file)
    file.write_bytes(b"\xff" * file.stat().st_size)
    for library in (one, other):
        library._database.connection.execute("PRAGMA shrink_memory")
        library.candidates(key(0))
        library.store(Key("robot", str(id(library)), "scene"), solution(1))
    assert len(one) == len(other) == 2 and len(list(file.parent.glob("*.damaged-?"))) == 1


def test_a_lock_is_waited_for_once_and_not_by_every_query(file):
    library, warnings = opened(file)
    with closing(sqlite3.connect(file, isolation_level=None)) as database:
        database.execute("BEGIN IMMEDIATE")
        assert use(library) == ROWS
        assert library._database.connection.execute("PRAGMA busy_timeout").fetchone() == (0,)
    assert use(library) == ROWS and library.candidates(NEW) and len(warnings) == 1
    assert library._database.connection.execute("PRAGMA busy_timeout").fetchone() > (0,)


def test_a_file_that_is_locked_at_the_start_is_left_alone(file):
    with closing(sqlite3.connect(file, isolation_level=None)) as database:
        database.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE")
        library, (warning,) = opened(file)
        assert use(library) == 0 and library.candidates(NEW) and "locked" in warning
    assert use(opened(file)[0]) == ROWS


@pytest.mark.parametrize("folder_mode", [0o555, 0o777])
@pytest.mark.parametrize("sound", [True, False])
def test_a_read_only_file_is_never_changed(file, folder_mode, sound):
    data = file.read_bytes() if sound else b"my notes" * 99
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "library")
        copy.write_bytes(data)
        copy.chmod(0o444)
        copy.parent.chmod(folder_mode)
        run = subprocess.run([sys.executable, "-c", READER, copy], cwd=ROOT, capture_output=True, text=True)
        assert run.returncode == 0 and "solution library" in run.stderr
        assert (copy if sound or folder_mode == 0o555 else Path(f"{copy}.damaged-1")).read_bytes() == data


@pytest.mark.parametrize("name", ["nul\0byte", "~nobody-has-this-name/\0", os.devnull])
def test_a_name_that_can_be_no_library_costs_only_the_storing(name):
    library, warnings = opened(name)
    assert use(library) == 0 and library.candidates(NEW) and "kept in memory" in warnings[0]


def with_value(path, value, column=3):
    middle = path[:1].copy()
    middle[0, column] = value
    return np.vstack([path[:1], middle, path[1:]])


NONSENSE = {
    "no rows": lambda path, cost: (path[:0], cost),
    "no joints": lambda path, cost: (path[:, :0], cost),
    "too few joints": lambda path, cost: (path[:, :4], cost),
    "one joint": lambda path, cost: (path[:, :1] * 0, cost),
    "not a number": lambda path, cost: (with_value(path, np.nan), cost),
    "a thousand turns": lambda path, cost: (with_value(path, 2000 * np.pi, column=2), cost),
    "endless turning": lambda path, cost: (with_value(path, np.inf, column=2), cost),
    "other ends": lambda path, cost: (path[[0, 0]], cost),
    "backwards": lambda path, cost: (path[::-1], cost),
    "a negative cost": lambda path, cost: (path, -1.0),
    "an endless cost": lambda path, cost: (path, np.inf),
}


@pytest.mark.parametrize("kind", NONSENSE)
def test_nonsense_with_a_right_checksum_is_planned_afresh(tmp_path, kind):
    task = task_from_dict({"robot": "hsr", "bounds": [-2, -2, 2, 2], "goal": "(hand-empty)"}, ".")
    context, ends = PlanningContext(task, np.random.default_rng(0)), [(-1, 0, 0.8), (1, 0, 0.8)]
    library, warnings = opened(tmp_path / "library")
    reachability = Reachability(Surroundings(context), GraphSettings(30), library)
    good = reachability.query(*ends)
    stored = Key(*library._database.connection.execute("SELECT robot, ends, scene FROM solutions").fetchone())
    library.store(stored, Solution(*NONSENSE[kind](good.path, good.cost)))
    answer = reachability.query(*ends)
    assert not answer.stored and answer.cost == good.cost and len(warnings) == 1
    assert tool_positions(context, answer.path[[0, -1]]) == pytest.approx(np.array(ends), abs=0.001)
    assert reachability.query(*ends).stored


def test_a_library_of_the_first_release_opens_whole(tmp_path):
    altered(tmp_path / "library", (Path(__file__).parent / "library_format_1.sql").read_text())
    library, warnings = opened(tmp_path / "library")
    assert use(library) == 3 and not warnings
