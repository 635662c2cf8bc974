"""The library's file, in every state that a disk, a kill or another version may leave it in."""

import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from tamp_planner.reachability.library import Key, Library
from tamp_planner.reachability.solution import Solution

SOLUTION = Solution(np.arange(200.0).reshape(20, 10), 7.5, frozenset({"wall"}))
WRITER = """
import itertools, sys
import numpy as np
from tamp_planner.reachability.library import Key, Library
from tamp_planner.reachability.solution import Solution
library = Library(sys.argv[1])
for number in itertools.count():
    library.store(Key("robot", str(number), "scene"), Solution(np.full((400, 10), float(number)), float(number)))
    print(number, flush=True)
"""


def key(ends="ends", scene="scene"):
    return Key("robot", str(ends), scene)


@pytest.fixture
def file(tmp_path):
    with closing(Library(tmp_path / "it's a library.sqlite")) as library:
        for number in range(100):
            library.store(key(number), SOLUTION)
        return library.file


def reopened(file, **options):
    warnings = []
    return Library(file, warn=warnings.append, **options), warnings


def altered(file, statement):
    with closing(sqlite3.connect(file, isolation_level=None)) as database:
        database.execute(statement)


def test_a_solution_comes_back_whole_and_its_own_scene_first(file):
    library, warnings = reopened(file)
    library.store(key(5, "later'); DROP TABLE solutions; --"), SOLUTION.reversed())
    (scene, found), (other, _) = library.candidates(key(5))
    assert (scene, other[:5], found.cost, found.detours, found.stored) == ("scene", "later", 7.5, {"wall"}, True)
    assert np.array_equal(found.path, SOLUTION.path) and len(library) == 101 and not warnings


def test_beyond_the_limit_the_least_used_go(file):
    library, _ = reopened(file, megabytes=0.1)
    assert library.candidates(key(99)) and not library.candidates(key(0))
    for number in range(100, 300):
        library.store(key(number), SOLUTION)
        library.touch(key(99))
    assert library.candidates(key(99)) and library.candidates(key(299)) and not library.candidates(key(100))
    library.close()
    assert 0.05 < file.stat().st_size / 2**20 <= 0.1


def test_a_kill_in_mid_write_loses_nothing_that_was_stored(tmp_path):
    root = Path(__file__).parents[2]
    with subprocess.Popen(
        [sys.executable, "-c", WRITER, tmp_path / "file"], stdout=subprocess.PIPE, cwd=root
    ) as writer:
        last = max(int(writer.stdout.readline()) for _ in range(150))
        writer.kill()
    library, warnings = reopened(tmp_path / "file")
    assert not warnings and len(library) > last
    assert all((library.candidates(key(number))[0][1].path == number).all() for number in range(len(library)))


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"my notes" * 99,
        lambda data: data[: len(data) // 2],
        lambda data: data[:8192] + b"\xff" * len(data[8192:]),
    ],
    ids=["text", "cut short", "overwritten"],
)
def test_a_damaged_file_is_set_aside_each_time(file, damage):
    damaged = damage(file.read_bytes())
    for number in (1, 2):
        file.write_bytes(damaged)
        library, (warning,) = reopened(file)
        library.store(key(), SOLUTION)
        assert (len(library), library.file) == (1, file) and f"{file}.damaged-{number}" in warning
        library.close()
    assert [each.read_bytes() for each in file.parent.glob("*.damaged-?")] == [damaged, damaged]


def test_damage_while_in_use_is_survived(file):
    library, warnings = reopened(file)
    with open(file, "r+b") as stream:
        stream.write(b"\xff" * file.stat().st_size)
    library._database.connection.execute("PRAGMA shrink_memory")
    assert library.candidates(key(3)) == [] and "damaged" in warnings[0]
    library.store(key(), SOLUTION)
    assert len(library) == 1


@pytest.mark.parametrize("change", ["cost = 1", "path = x'00'", "path = 'text'", "joints = 7"])
def test_an_altered_row_is_not_believed(file, change):
    altered(file, f"UPDATE solutions SET {change} WHERE ends = '3'")
    library, _ = reopened(file)
    assert not library.candidates(key(3)) and library.candidates(key(4))


@pytest.mark.parametrize(
    ("pragma", "words"), [("user_version = 2", "format 2"), ("application_id = 7", "another program")]
)
def test_a_file_of_another_version_or_program_is_left_alone(file, pragma, words):
    altered(file, f"PRAGMA {pragma}")
    before = file.read_bytes()
    library, (warning,) = reopened(file)
    library.store(key(), SOLUTION)
    assert words in warning and (len(library), library.file) == (1, None) and file.read_bytes() == before


def test_a_place_that_cannot_hold_a_file_costs_only_the_storing(file):
    for place in (file / "below", file.parent):
        library, (warning,) = reopened(place)
        library.store(key(), SOLUTION)
        assert "kept in memory" in warning and len(library) == 1


def test_two_processes_share_a_file_and_a_lock_loses_one_solution(file):
    (one, warnings), (other, _) = reopened(file), reopened(file)
    one.store(key("shared"), SOLUTION)
    assert other.candidates(key("shared"))
    with closing(sqlite3.connect(file, isolation_level=None)) as database:
        database.execute("BEGIN IMMEDIATE")
        one.store(key("lost"), SOLUTION)
        assert one.candidates(key("shared")) and "locked" in warnings[0]
    one.store(key("after"), SOLUTION)
    assert len(other) == 102
