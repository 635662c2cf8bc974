"""The set-up behind `./run`."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).parents[2]


@pytest.fixture
def cache(monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(REPOSITORY / "tools")
    import cache

    monkeypatch.setattr(cache, "CACHE", tmp_path)
    return cache


@pytest.fixture
def system(cache):
    import system

    return system


def test_an_interrupted_build_starts_afresh_and_a_finished_one_is_kept(cache):
    folder, found = cache.folder_for("thing", 1), []

    def interrupted():
        (folder / "half").touch()
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        cache.once(folder, "building", interrupted)
    for _ in range(2):
        cache.once(folder, "building", lambda: found.append(list(folder.iterdir())))
    assert found == [[]]
    assert cache.folder_for("thing", 2) != folder


def test_a_failed_command_shows_its_output(system):
    with pytest.raises(system.SetupError, match="no such wheel"):
        system.call(sys.executable, "-c", "raise SystemExit('no such' + ' wheel')")


def test_missing_system_packages_are_named_where_they_cannot_be_installed(system, monkeypatch, tmp_path):
    import python_environment

    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(system.SetupError, match=r"sudo apt-get install g\+\+ cmake"):
        python_environment.require_compiler("cmake")


@pytest.mark.parametrize(
    ("arguments", "selected"),
    [
        (["-m", "gazebo"], True),
        (["-q", "-mgazebo or outside"], True),
        (["test/gazebo"], False),
        (["-m", "not gazebo"], False),
        (["-m", "gazebo", "-m", "outside"], False),
    ],
)
def test_gazebo_is_installed_only_when_its_tests_are_asked_for(cache, arguments, selected):
    import launcher

    assert launcher.selects_gazebo(["test", *arguments]) == selected


def test_without_micromamba_the_gazebo_tests_say_what_to_install(tmp_path):
    command = [sys.executable, REPOSITORY / "tools/launcher.py", "test", "-m", "gazebo"]
    empty = {"PATH": str(tmp_path), "XDG_CACHE_HOME": str(tmp_path)}
    done = subprocess.run(command, env=empty, capture_output=True, text=True)
    assert done.returncode == 2 and "Install micromamba" in done.stderr


def test_the_shell_works_from_any_folder_and_inside_itself(tmp_path):
    command = [REPOSITORY / "run", "shell", "-c", "python -c 'import rclpy, tamp_planner.action' && pwd && exit 7"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stdout.strip()) == (7, os.path.realpath(tmp_path)), done.stderr
