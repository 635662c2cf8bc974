"""Judging an executed plan by the simulator's own object poses, which the planner never sees."""

from __future__ import annotations

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from moveit_msgs.srv import GetPlanningScene
from rclpy.node import Node
from std_srvs.srv import Trigger

from tamp_planner.checking.validation import fault_in_steps
from tamp_planner.formats.files import read_text
from tamp_planner.formats.live_task import Annotations
from tamp_planner.formats.task_file import robot_file_of
from tamp_planner.model.errors import SceneUnavailable
from tamp_planner.model.plan import Plan
from tamp_planner.model.pose import identity
from tamp_planner.model.task import Task
from tamp_planner.ros.runtime.service_calls import call, within
from tamp_planner.ros.scene.planning_scene import PlanningScene
from tamp_planner.ros.scene.snapshot import snapshot
from tamp_planner.settling import settle
from tamp_planner.skills.domain import ground_task

ANSWER_TIME = 20.0
TOUCH = 0.003


def unmet_goal(node: Node, path: Path, task: Task, plan: Plan) -> str | None:
    """Why the goal of `task`, from `path`, does not hold in the simulator. Facts without geometry follow `plan`."""
    message = _ask(node, GetPlanningScene, "get_true_scene").scene
    truth, state = PlanningScene(task.robot.root, lambda _: None), message.robot_state.joint_state
    truth.apply(message)
    start = dict(zip(state.name, state.position, strict=True))
    now = Annotations(read_text(path), [path.parent], str(robot_file_of(path))).apply(
        snapshot(truth, task.robot, start, identity(), ())
    )
    task = settle(task).task
    facts = ground_task(task, every_destination=True).facts_after(plan.steps)
    fault = fault_in_steps(replace(settle(now).task, facts=facts), [])
    return fault.message if fault else None


def collisions(node: Node, task: Task) -> list[str]:
    """Every contact so far, but for a hand's on what can move, and a load's that only touches what it stands on."""
    return [
        f"{contact['part']} hit {contact['body']} at {contact['time']:.1f} s"
        for contact in json.loads(_ask(node, Trigger, "get_contacts").message)
        if (not contact["fingers"] if contact["part"] in task.robot.links else contact["depth"] > TOUCH)
    ]


def _ask(node: Node, service: Any, name: str) -> Any:
    client = node.create_client(service, f"sim_robot/{name}")
    response = call(client, service.Request(), within(ANSWER_TIME)) if client.wait_for_service(ANSWER_TIME) else None
    if response is None:
        raise SceneUnavailable(f"sim_robot/{name} does not answer")
    return response
