"""What the launch files need from a task file. It is a program because `ros2 launch` may run under another Python."""

from __future__ import annotations

import argparse
import json
import sys
from pathlib import Path

from tamp_planner.formats.task_file import load_task
from tamp_planner.model.errors import TampError
from tamp_planner.ros.gazebo_models import fixed_robot_description, spawn_arguments


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task", type=Path)
    parser.add_argument("--models", type=Path, help="write the objects to this folder, as Gazebo models")
    parser.add_argument("--controllers", type=Path, help="describe the robot for gz_ros2_control, with these")
    given = parser.parse_args()
    try:
        task = load_task(given.task)
        facts = {
            "root": task.robot.root,
            "urdf": fixed_robot_description(task, given.controllers) if given.controllers else task.robot.description,
            "spawns": spawn_arguments(task, given.models) if given.models else [],
        }
    except TampError as error:
        print(error, file=sys.stderr)
        return 2
    print(json.dumps(facts))
    return 0


if __name__ == "__main__":
    sys.exit(main())
