"""One goal's view of the monitor: its task on the present scene, and the changes that executing it writes back."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path

from moveit_msgs.msg import AttachedCollisionObject, CollisionObject, RobotState
from moveit_msgs.msg import PlanningScene as SceneMessage

from tamp_planner.execution.ports import Reading
from tamp_planner.formats.convex_parts import with_convex_parts
from tamp_planner.formats.files import read_text
from tamp_planner.formats.live_task import Annotations
from tamp_planner.model.errors import Cancelled, SceneUnavailable
from tamp_planner.model.names import fold
from tamp_planner.model.pose import Pose, angle_between, inverse
from tamp_planner.model.robot import Robot
from tamp_planner.model.scene import Body
from tamp_planner.model.task import Source, Task
from tamp_planner.ros.conversions.poses import pose_to_msg
from tamp_planner.ros.conversions.shapes import body_to_msg
from tamp_planner.ros.runtime.parameters import Parameters
from tamp_planner.ros.scene.monitor import SceneMonitor

RETRY_PAUSE = 0.02
DRIFT = 0.005  # metres or radians by which localisation may shift the scene before it counts as changed


class LiveWorld:
    """The `World` that execution watches."""

    def __init__(
        self, monitor: SceneMonitor, robot: Robot, annotations: Annotations, goal: str, parameters: Parameters
    ):
        self._monitor, self._robot, self._annotations, self._parameters = monitor, robot, annotations, parameters
        self._goal = Source(goal) if goal.strip() else None
        self._frame = monitor.world_from_planning(robot)
        self._shifts = 0

    @classmethod
    def wait_for(
        cls,
        monitor: SceneMonitor,
        annotations: Annotations,
        goal: str,
        parameters: Parameters,
        deadline: float,
        cancelled: Callable[[], bool],
    ) -> tuple[LiveWorld, Task]:
        """The world and a first look at it, as soon as all of it is known. Raises what is lacking at `deadline`."""

        def waiting() -> bool:
            return time.monotonic() < deadline and not cancelled()

        fetched = False
        while True:
            try:
                robot = _robot(monitor, annotations)
                fetched = fetched or monitor.feed.refresh(waiting)
                world = cls(monitor, robot, annotations, goal, parameters)
                return world, world.observe()
            except SceneUnavailable:
                if cancelled():
                    raise Cancelled("cancelled while waiting for the scene") from None
                if not waiting():
                    raise
            time.sleep(RETRY_PAUSE)

    @property
    def scene_version(self) -> int:
        frame = self._monitor.world_from_planning(self._robot)
        if max(angle_between(frame, self._frame), *abs(frame - self._frame)[:3, 3]) > DRIFT:
            self._frame, self._shifts = frame, self._shifts + 1
        return self._monitor.scene.version + self._shifts

    def readings(self) -> Mapping[str, Reading]:
        return self._monitor.state.readings(self._robot)

    def observe(self) -> Task:
        live = self._monitor.observe(self._robot, self._parameters.tool_objects)
        task = self._annotations.apply(replace(live, goal=self._goal, uncertainty=self._parameters.uncertainty))
        bodies = {name: self._with_permission(body) for name, body in task.scene.bodies.items()}
        return replace(task, scene=replace(task.scene, bodies=bodies))

    def attach(self, body: str, link: str) -> None:
        gripper = next(arm.gripper for arm in self._robot.arms if arm.gripper.link == link)
        change = AttachedCollisionObject(link_name=link, touch_links=sorted(self._robot.hand_links(gripper)))
        if body in self._monitor.scene.world:
            change.object = CollisionObject(id=body, operation=CollisionObject.ADD)  # MoveIt keeps its own shapes
            change.object.header.frame_id = link
        else:
            task = self.observe()
            found = task.scene.bodies[body]
            change.object = body_to_msg(found, link, inverse(self._robot.link_poses(task.start)[link]) @ found.pose)
        self._write([change], [])

    def detach(self, body: str) -> None:
        with self._monitor.feed.lock:
            if body not in self._monitor.scene.attached:
                return
            pose = self._monitor.scene.pose_of(body)
        change = AttachedCollisionObject(object=CollisionObject(id=body, operation=CollisionObject.REMOVE))
        # If perception has published a copy meanwhile, MoveIt keeps that one, wherever it was seen.
        self._write([change], [self._move(body, pose)])

    def move_body(self, body: Body) -> None:
        pose = inverse(self._monitor.world_from_planning(self._robot)) @ body.present_pose
        known = body.name in self._monitor.scene.world
        self._write([], [self._move(body.name, pose) if known else body_to_msg(body, self._monitor.scene.frame, pose)])

    def _with_permission(self, body: Body) -> Body:
        named = any(fnmatchcase(fold(body.name), fold(pattern)) for pattern in self._parameters.movable_objects)
        if named and body.movable is None and not body.joint:
            body = replace(body, movable=True)
        return with_convex_parts(body) if body.movable else body

    def _move(self, name: str, pose: Pose) -> CollisionObject:
        message = CollisionObject(id=name, operation=CollisionObject.MOVE, pose=pose_to_msg(pose))
        message.header.frame_id = self._monitor.scene.frame
        return message

    def _write(self, attached: list[AttachedCollisionObject], world: list[CollisionObject]) -> None:
        change = SceneMessage(is_diff=True, robot_state=RobotState(is_diff=True, attached_collision_objects=attached))
        change.world.collision_objects = world
        self._monitor.feed.write(change)


def load_annotations(text: str, settings: Parameters) -> Annotations:
    """A goal's own text is anyone's, and may read only the listed folders. The task file is the operator's."""
    folders = [Path(folder).expanduser() for folder in settings.readable_folders]
    if text.strip() or not settings.task_file:
        return Annotations(text, folders, settings.robot)
    path = Path(settings.task_file).expanduser()
    return Annotations(read_text(path), [path.parent, *folders], settings.robot)


def _robot(monitor: SceneMonitor, annotations: Annotations) -> Robot:
    robot = monitor.description.robot() or annotations.robot(None)
    if robot is None:
        raise SceneUnavailable(
            f"nothing has arrived on {monitor.description.topic}, and no parameter or task names a robot"
        )
    monitor.adopt(robot)
    return robot
