"""The planning context: one robot in one scene, with its collision checkers, IK solvers and objective."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from functools import cache

import numpy as np

from tamp_planner.embodiment.bases import base_of
from tamp_planner.embodiment.end_effectors import end_effector_of
from tamp_planner.geometry.collision import Checker, Clearance, CollisionModel, floating_linkage, whole_linkage
from tamp_planner.geometry.inverse_kinematics import ArmSolver
from tamp_planner.geometry.joint_space import JointSpace
from tamp_planner.geometry.mode import Attachment, Mode
from tamp_planner.geometry.obstacles import Obstacles
from tamp_planner.geometry.relations import Arrangement
from tamp_planner.model.names import resolve
from tamp_planner.model.pose import Array, Pose, inverse
from tamp_planner.model.robot import Arm
from tamp_planner.model.task import Task
from tamp_planner.motion.floor_map import FloorMap
from tamp_planner.motion.objectives import Objective
from tamp_planner.motion.path import Path

ROOM_AROUND_SCENE = 2.0  # m that a base may go beyond the bodies, if the task gives no bounds
FAR_BELOW = -1000.0  # m
MOST_BLAMED = 5


class PlanningContext:
    """The robot and the scene of one planning call, compiled for checking and solving. Nothing outside writes to it.

    A body is its index in `bodies`. `checkpoint` is called often during long work, and raises to end it.
    """

    def __init__(self, task: Task, rng: np.random.Generator, checkpoint: Callable[[], None] = lambda: None):
        robot = task.robot
        self.task, self.robot, self.scene = task, robot, task.scene
        self.rng, self.checkpoint = rng, checkpoint
        self.obstacles = Obstacles(task)
        self.bodies, self.index = self.obstacles.bodies, self.obstacles.index
        self.movables = [index for index, body in enumerate(self.bodies) if body.movable and not body.joint]
        self.space = JointSpace(robot, task.bounds or self._default_bounds())
        self.base, self.objective = base_of(self.space), Objective(task)
        self.end_effectors = {arm: end_effector_of(robot, arm) for arm in robot.arms}
        self.solvers = {arm: ArmSolver(self.space, arm) for arm in robot.arms}
        self.slow_joints = sorted({joint for solver in self.solvers.values() for joint in solver.slow.tolist()})
        self.start = self.space.array(task.start)
        self.start_mode = self._start_mode()
        self.floor = FloorMap(self.space)
        seen = self.obstacles, task.scene
        self._whole = CollisionModel(whole_linkage(robot), *seen)
        self._hands = {arm: CollisionModel(floating_linkage(robot, arm.gripper.link), *seen) for arm in robot.arms}
        self._bare = CollisionModel(floating_linkage(robot, robot.arms[0].gripper.link, True), *seen)
        self._alone = cache(lambda body: Attachment(robot.arms[0], body, np.eye(4), np.zeros(0), constrained=False))

    def checker(self, mode: Mode, clearance: Clearance, absent: Iterable[int] = (), grasping: int = -1) -> Checker:
        """Checks of the whole robot."""
        return Checker(self._whole, mode, clearance, tuple(absent), grasping)

    def checker_for(self, path: Path) -> Checker:
        return Checker(self._whole, path.mode, path.clearance, (), path.grasping)

    def hand_checker(
        self, arm: Arm, mode: Mode, clearance: Clearance, absent: Iterable[int] = (), grasping: int = -1
    ) -> Checker:
        """Checks of one hand and its load, posed freely."""
        return Checker(self._hands[arm], mode, clearance, tuple(absent), grasping)

    def body_checker(self, body: int, mode: Mode, clearance: Clearance) -> Checker:
        """Checks of one loose body, posed freely."""
        return Checker(self._bare, mode.attached(self._alone(body)), clearance)

    def is_free(self, path: Path) -> bool:
        return self.checker_for(path).is_free(path.points)

    def most_blamed(self, blame: Array) -> list[str]:
        """The names of the bodies that were most often in the way, given a count for each."""
        return [self.bodies[body].name for body in np.argsort(-blame)[:MOST_BLAMED] if blame[body]]

    def pose_of(self, mode: Mode, body: int) -> Pose:
        return mode.poses[body] if body < self.obstacles.loose else self.obstacles.start_poses[body]

    def without(self, mode: Mode, bodies: Collection[int]) -> Mode:
        """The mode with these loose bodies out of the world and the hands, to see what would be possible then."""
        poses = mode.poses.copy()
        poses[list(bodies), 2, 3] = FAR_BELOW
        return Mode(poses, mode.joint_values, tuple(one for one in mode.attachments if one.body not in bodies))

    def arrangement(self, mode: Mode) -> Arrangement:
        """The mode as the predicates see it."""
        poses = {body.name: pose for body, pose in zip(self.bodies, mode.poses, strict=False)}
        values = {self.bodies[body].name: value for body, value in mode.joint_values.items()}
        return Arrangement(self.scene, poses, values, {self.bodies[one.body].name for one in mode.attachments})

    def riders(self, mode: Mode, body: int) -> dict[int, Pose]:
        """`body_from_rider` for each movable body that rests on or in a drawer or door."""
        riders = [self.index[name] for name in self.arrangement(mode).riders(self.bodies[body].name)]
        return {rider: inverse(mode.poses[body]) @ mode.poses[rider] for rider in riders}

    def with_joint_at(self, mode: Mode, body: int, value: float) -> Mode:
        """The mode after a drawer or door has moved, with whatever rides on it."""
        joint = self.bodies[body].joint
        assert joint
        pose = self.bodies[body].pose @ joint.motion(value)
        riders = {rider: pose @ offset for rider, offset in self.riders(mode, body).items()}
        return mode.moved({body: pose, **riders}, {body: value})

    def _default_bounds(self) -> tuple[float, float, float, float]:
        pieces = self.obstacles.pieces
        centres, reach = (
            pieces["pose"][:, :2, 3],
            (np.abs(pieces["pose"][:, :2, :3]) @ pieces["half"][..., None])[..., 0],
        )
        base = [(self.task.start.get("odom_x", 0.0), self.task.start.get("odom_y", 0.0))]
        corners = np.vstack([centres - reach, centres + reach, base])
        low, high = corners.min(axis=0) - ROOM_AROUND_SCENE, corners.max(axis=0) + ROOM_AROUND_SCENE
        return low[0], low[1], high[0], high[1]

    def _start_mode(self) -> Mode:
        values = {index: body.joint.value for index, body in enumerate(self.bodies) if body.joint}
        mode, held = Mode(self.obstacles.start_poses[: self.obstacles.loose].copy(), values), self.task.held
        if held is None:
            return mode
        arms = {link: arm for link in self.robot.links if (arm := self.robot.arm_at(link))}
        arm, body = arms[resolve(held.link, arms, "hand link")], self.index[held.body]
        links = self.robot.link_poses(self.task.start)
        hand_from_body = inverse(links[arm.gripper.link]) @ links[held.link] @ held.link_from_body
        riders = self.riders(mode, body) if self.bodies[body].joint else {}
        return mode.attached(Attachment(arm, body, hand_from_body, self.start[self.space.fingers[arm]], riders))
