"""The files of one simulation, written to a folder for the launch files to pass on."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from tamp_planner.formats.moveit_config import read_controllers
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.pose import identity
from tamp_planner.model.task import Task
from tamp_planner.ros.gazebo.elements import pose_values, text_of
from tamp_planner.ros.gazebo.move_group import move_group_parameters
from tamp_planner.ros.gazebo.objects import ROBOT_MODEL, model_names, object_model, pose_topic
from tamp_planner.ros.gazebo.robot import robot_description, simulated_model
from tamp_planner.ros.gazebo.world import Placed, world_with
from tamp_planner.settling import settle


def write_objects(task: Task, folder: Path) -> dict[str, Any]:
    """For a Gazebo that someone else has started.

    `spawns` has the arguments of ros_gz_sim's `create` for each object, supports before what stands on them.
    `pose_topics` are the Gazebo topics on which those that can move will report.
    """
    return _facts_of(task, _objects(task, folder))


def write_simulation(
    task: Task, folder: Path, controllers: Path, namespace: str = "", speed: float = 1.0
) -> dict[str, Any]:
    """The task's robot under the ros2_control parameters in `controllers`, among its objects.

    Beside what `write_objects` gives: the `world` file with the objects in it, the `urdf` for robot_description, the
    `robot_spawn`, the names of the `controllers`, and a parameter file for `move_group`. The robot is not in the world
    file, because gz_ros2_control crashes on a mimic joint that is there before the first step.
    """
    robot, listed = task.robot, read_controllers(controllers)
    if undriven := [joint for joint in robot.driven if not any(joint in each.joints for each in listed)]:
        raise InvalidRequest(f"the task is for {robot.name}, but {controllers.name} does not drive {undriven[0]}")
    description = robot_description(robot, task.start, controllers, namespace)
    placed = Placed(ROBOT_MODEL, folder / "robot.urdf", identity())
    placed.file.write_text(text_of(simulated_model(description, listed)), encoding="utf-8")
    objects = _objects(task, folder)
    # A fixed robot has no floor: its task may put a table below z = 0.
    world = _write_sdf(world_with(objects, robot.mobile, speed), folder / "world.sdf")
    move_group = folder / "move_group.yaml"
    parameters = move_group_parameters(robot, text_of(description), listed)
    move_group.write_text(json.dumps({"/**": {"ros__parameters": parameters}}, ensure_ascii=False), encoding="utf-8")
    return _facts_of(task, objects) | {
        "move_group": str(move_group),
        "world": str(world),
        "urdf": text_of(description),
        "robot_spawn": _spawn_arguments(placed),
        "controllers": [each.name for each in listed],
    }


def _objects(task: Task, folder: Path) -> list[Placed]:
    bodies = settle(task).task.scene.bodies
    names = model_names(bodies)
    placed = []
    for body in sorted(bodies.values(), key=lambda body: (bool(body.movable), body.present_pose[2, 3])):
        name = names[body.name]
        file = _write_sdf(object_model(body, name, folder), folder / f"{name}.sdf")
        placed.append(Placed(name, file, body.present_pose))
    return placed


def _facts_of(task: Task, objects: list[Placed]) -> dict[str, Any]:
    bodies = settle(task).task.scene.bodies
    topics = [pose_topic(model) for name, model in model_names(bodies).items() if bodies[name].can_move]
    return {"spawns": list(map(_spawn_arguments, objects)), "pose_topics": topics}


def _spawn_arguments(model: Placed) -> list[str]:
    placement = zip("xyzRPY", pose_values(model.pose), strict=True)
    return ["-file", str(model.file), "-name", model.name, *(f"-{flag}={value:.9f}" for flag, value in placement)]


def _write_sdf(element: Element, path: Path) -> Path:
    sdf = Element("sdf", version="1.9")
    sdf.append(element)
    path.write_text(text_of(sdf), encoding="utf-8")
    return path
