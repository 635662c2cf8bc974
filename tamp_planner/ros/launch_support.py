"""For the launch files. It imports nothing from pip, which the Python of `ros2 launch` may not see."""

from __future__ import annotations

import json
import subprocess
from pathlib import Path
from typing import Any

from ament_index_python import get_package_prefix


def example_task(name: str) -> str:
    return str(Path(__file__).parents[1] / "benchmarks/tasks" / name)


def facts_of(task: str | Path, *options: object) -> dict[str, Any]:
    """The output of the launch_facts program."""
    program = Path(get_package_prefix("tamp_planner"), "lib/tamp_planner/launch_facts")
    done = subprocess.run([program, Path(task).expanduser(), *map(str, options)], capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(done.stderr.strip())
    return json.loads(done.stdout)
