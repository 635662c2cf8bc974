"""A task file's text, sent by a client, as notes on the live robot and scene."""

from __future__ import annotations

import functools
import os
from collections.abc import Iterable, Mapping
from dataclasses import replace

from tamp_planner.formats import task_schema
from tamp_planner.formats.document import parse_document
from tamp_planner.formats.files import PathLike
from tamp_planner.formats.folders import Folder
from tamp_planner.formats.node import Node, entries_of
from tamp_planner.formats.robot_file import load_robot
from tamp_planner.formats.task_file import described, named_robot, whole_task
from tamp_planner.model.names import fold
from tamp_planner.model.pose import Pose
from tamp_planner.model.robot import Robot
from tamp_planner.model.scene import Body
from tamp_planner.model.task import UNCERTAINTY, Source, Task


class Annotations:
    """One goal's text. It can read files only under `folders`, where relative names are looked up, and runs no code.

    It may also name `own_robot`, the robot file that the server was started with.
    """

    def __init__(self, text: str, folders: Iterable[PathLike] = (), own_robot: str = ""):
        self._fields, self._own_robot = _fields_of(text), own_robot
        self._folder = Folder.confined(folders)
        self._first: tuple[Task, Task] | None = None  # as measured, and as described
        self._closed: dict[str, Pose] = {}

    @property
    def stands_alone(self) -> bool:
        """Whether the text can be planned with no robot running."""
        return "robot" in self._fields and bool(self._fields.keys() & {"objects", "scene", "start"})

    def robot(self, default: Robot | None) -> Robot | None:
        """The robot that the text names, for a server that has none of its own."""
        if "robot" not in self._fields:
            return default
        named = (os.path.abspath(base / self._fields["robot"].text().strip()) for base in self._folder.bases)
        if self._own_robot and os.path.abspath(self._own_robot) in named:
            return load_robot(self._own_robot)
        return named_robot(self._fields, self._folder)

    def alone(self, goal: str, uncertainty: float = UNCERTAINTY) -> Task:
        """The text, which `stands_alone`, as a whole task. A `goal` that is not empty replaces its own."""
        task = whole_task(self._fields, self._folder)
        task = task if "uncertainty" in self._fields else replace(task, uncertainty=uncertainty)
        return replace(task, goal=Source(goal)) if goal.strip() else task

    def apply(self, live: Task) -> Task:
        """The live task with the notes. Its start, its load, its goal if any, and its bodies' shapes and poses win.

        The first call reads the files; later ones only follow the scene. A body that has left the scene stays gone.
        """
        if self._first is None:
            if (named := self.robot(None)) and set(named.driven) != set(live.robot.driven):
                raise self._fields["robot"].error(f"the task is for {named.name}, but the robot is {live.robot.name}")
            self._first = (live, described(live, self._fields, self._folder))
            self._closed = self._closed_poses(*self._first)
        measured, task = self._first
        bodies = {name: body for name, body in task.scene.bodies.items() if name not in measured.scene.bodies}
        bodies |= {name: self._follow(body, measured, task) for name, body in live.scene.bodies.items()}
        scene = replace(
            task.scene,
            bodies=bodies,
            regions={name: region for name, region in task.scene.regions.items() if region.parent in bodies},
            allowed_contacts=live.scene.allowed_contacts
            | task.scene.allowed_contacts - measured.scene.allowed_contacts,
            link_padding={
                **live.scene.link_padding,
                **dict(task.scene.link_padding.items() - measured.scene.link_padding.items()),
            },
        )
        robot = task.robot if "locked" in self._fields else live.robot
        return replace(task, robot=robot, scene=scene, start=live.start, held=live.held, goal=live.goal or task.goal)

    def _closed_poses(self, measured: Task, task: Task) -> dict[str, Pose]:
        """Where each live drawer or door is when closed: the text's `pose`, or else back from its `value`."""
        poses = {fold(name): node.get("pose") for name, node in entries_of(self._fields, "objects").items()}
        closed = {}
        for name, body in task.scene.bodies.items():
            if body.joint and fold(name) in poses:
                given, present = poses[fold(name)], measured.scene.bodies.get(name, body).present_pose
                closed[name] = given.pose() if given.value else present @ body.joint.motion(-body.joint.value)
        return closed

    def _follow(self, live: Body, measured: Task, task: Task) -> Body:
        before, noted = measured.scene.bodies.get(live.name), task.scene.bodies.get(live.name)
        if noted is None or noted is before:
            return live
        parts = noted.parts if before and before.parts is live.parts else live.parts
        if noted.joint is None or live.name not in self._closed:
            return noted if live is before else replace(noted, parts=parts, pose=live.present_pose)
        share = replace(noted, pose=self._closed[live.name]).joint_value_at(live.present_pose) / noted.joint.open
        joint = replace(noted.joint, value=min(max(float(share), 0.0), 1.0) * noted.joint.open)
        return replace(noted, parts=parts, pose=live.present_pose @ joint.motion(-joint.value), joint=joint)


@functools.lru_cache(maxsize=2)
def _fields_of(text: str) -> Mapping[str, Node]:
    """A server gets the same text with goal after goal, and no reader changes a node."""
    return parse_document(text, "task").fields(task_schema.TASK["properties"])
