"""What `./run` does: prepare the environment that a command needs, then become that command.

The files in this folder use the standard library alone, since they run before anything is installed.
"""

from __future__ import annotations

import os
import re
import signal
import sys
from pathlib import Path

if sys.version_info < (3, 10):  # noqa: UP036
    sys.exit("run: Python 3.10 or later is needed")

import conda
import python_environment
import ros_environment
from cache import CACHE, REPOSITORY
from system import SetupError, say

NEEDS_ROS = {"bench", "demo", "doctor", "send", "serve", "shell", "test"}
EXTRAS = {
    "bench": ["bench"],
    "demo": ["view"],
    "shell": ["bench", "dev", "view"],
    "test": ["bench", "dev", "validators", "view"],
    "view": ["view"],
    "peers": ["peers"],
    "mbm": ["peers"],
    "--ray": ["ray"],
}
ON_REQUEST = {"peers", "mbm", "--ray"}  # large packages, installed only when one of these words asks for them
IN_PARALLEL = ("--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile")  # a file's tests share their servers


def command_line(arguments: list[str]) -> list[str]:
    if arguments[:1] == ["shell"]:
        return ["bash", *arguments[1:]]
    if arguments[:1] == ["test"]:
        return ["python", "-m", "pytest", *IN_PARALLEL, *arguments[1:]]
    return ["tamp", *arguments]


def selects_gazebo(arguments: list[str]) -> bool:
    """Whether pytest's last `-m` asks for the Gazebo tests by name."""
    expression = ""
    for word, following in zip(arguments, [*arguments[1:], ""], strict=True):
        if word.startswith("-m"):
            expression = word[2:] or following
    return any(not negated for negated in re.findall(r"(\bnot[\s(]+)?\bgazebo\b", expression))


def prepare(arguments: list[str]) -> dict[str, str]:
    wants_help = {"-h", "--help"} & set(arguments[:2]) and arguments[0] != "test"
    command = "" if wants_help else next(iter(arguments), "")
    words = {word.partition("=")[0] for word in arguments}
    extras = sorted({extra for word in (command, *words & ON_REQUEST) for extra in EXTRAS.get(word, [])})
    env = dict(os.environ)
    if command == "test" and selects_gazebo(arguments) and not env.get("TAMP_GAZEBO"):
        env["TAMP_GAZEBO"] = str(conda.gazebo())
    other_python = env.get("TAMP_RUN_PYTHON", "")
    venv = python_environment.prepare(extras, env.get("TAMP_RUN_PINS", "").split(), other_python)
    env["VIRTUAL_ENV"] = str(venv)
    if env.pop("PYTHONDONTWRITEBYTECODE", ""):  # compiling numba and SciPy anew would add seconds to every process
        env.setdefault("PYTHONPYCACHEPREFIX", str(CACHE / "bytecode"))
    ros_environment.prepend(env, "PATH", venv / "bin")
    if command in NEEDS_ROS and not other_python:  # ROS is built for one Python
        ros_environment.activate(venv, env)
    ros_environment.prepend(env, "PYTHONPATH", REPOSITORY)
    return env


def main(arguments: list[str]) -> int:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        env = prepare(arguments)
    except (SetupError, OSError) as error:
        say(str(error))
        return 2
    except KeyboardInterrupt:
        say("interrupted; the next run goes on from here")
        return 130
    if arguments[:1] == ["test"] and REPOSITORY not in [Path.cwd(), *Path.cwd().parents]:
        os.chdir(REPOSITORY)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    words = command_line(arguments)
    os.execvpe(words[0], words, env)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
