"""What the launch files need from a task file. It is a program because `ros2 launch` may run under another Python."""

from __future__ import annotations

import argparse
import json
import sys
from pathlib import Path

from tamp_planner.formats.task_file import load_task
from tamp_planner.model.errors import TampError
from tamp_planner.ros.gazebo.files import write_objects, write_simulation


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task", type=Path)
    parser.add_argument("--models", type=Path, help="write the objects to this folder, as Gazebo models")
    parser.add_argument("--controllers", type=Path, help="add the robot under these controllers, and a world")
    parser.add_argument("--namespace", default="", help="of the controllers")
    parser.add_argument("--speed", type=float, default=1.0, help="the world's real-time factor")
    given = parser.parse_args()
    if given.controllers and not given.models:
        parser.error("--controllers needs --models")
    try:
        task = load_task(given.task)
        facts = {"root": task.robot.root, "urdf": task.robot.description}
        if given.controllers:
            facts |= write_simulation(task, given.models, given.controllers, given.namespace, given.speed)
        elif given.models:
            facts |= write_objects(task, given.models)
    except TampError as error:
        print(error, file=sys.stderr)
        return 2
    print(json.dumps(facts))
    return 0


if __name__ == "__main__":
    sys.exit(main())
