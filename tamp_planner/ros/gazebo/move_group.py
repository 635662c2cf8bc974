"""What a move_group needs to run beside a simulated robot."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from tamp_planner.formats.moveit_model import moveit_srdf
from tamp_planner.model.robot import Controller, Robot

OMPL = {
    "planning_plugins": ["ompl_interface/OMPLPlanner"],
    "request_adapters": [
        "default_planning_request_adapters/ResolveConstraintFrames",
        "default_planning_request_adapters/ValidateWorkspaceBounds",
        "default_planning_request_adapters/CheckStartStateBounds",
        "default_planning_request_adapters/CheckStartStateCollision",
    ],
    "response_adapters": [
        "default_planning_response_adapters/AddTimeOptimalParameterization",
        "default_planning_response_adapters/ValidateSolution",
    ],
}


def move_group_parameters(robot: Robot, urdf: str, controllers: Sequence[Controller]) -> dict[str, Any]:
    """As they stand under `ros__parameters`."""
    return {
        "use_sim_time": True,
        "robot_description": urdf,
        "robot_description_semantic": moveit_srdf(replace(robot, description=urdf)),
        "robot_description_planning": {"joint_limits": _joint_limits(robot)},
        "planning_pipelines": ["ompl"],
        "default_planning_pipeline": "ompl",
        "ompl": OMPL,
        "moveit_controller_manager": "moveit_simple_controller_manager/MoveItSimpleControllerManager",
        "moveit_simple_controller_manager": {
            "controller_names": [each.name for each in controllers],
            **{each.name: _entry(each) for each in controllers},
        },
        "publish_robot_description_semantic": True,
        "publish_planning_scene": True,
        "publish_geometry_updates": True,
        "publish_state_updates": True,
        "publish_transforms_updates": True,
    }


def _joint_limits(robot: Robot) -> dict[str, dict[str, bool | float]]:
    limits: dict[str, dict[str, bool | float]] = {name: {} for name in robot.driven}
    for name, entry in limits.items():
        for kind in ("velocity", "acceleration"):
            if math.isfinite(most := getattr(robot.joints[name], kind)):
                entry |= {f"has_{kind}_limits": True, f"max_{kind}": float(most)}
    return {name: entry for name, entry in limits.items() if entry}


def _entry(controller: Controller) -> dict[str, Any]:
    action = controller.endpoint.removeprefix(f"{controller.name}/")
    return {"type": controller.kind, "action_ns": action, "default": True, "joints": list(controller.joints)}
