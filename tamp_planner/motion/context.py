"""One robot in one scene, with all that checks and solves for it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from tamp_planner.geometry.collision import Checker, floating_linkage, whole_linkage
from tamp_planner.geometry.inverse_kinematics import ArmSolver
from tamp_planner.geometry.joint_space import JointSpace
from tamp_planner.geometry.mode import Attachment, Mode
from tamp_planner.geometry.obstacles import Obstacles
from tamp_planner.geometry.relations import Arrangement
from tamp_planner.model.names import resolve
from tamp_planner.model.pose import Pose, inverse
from tamp_planner.model.task import Task
from tamp_planner.motion.floor_map import FloorMap

ROOM_AROUND_SCENE = 2.0
FAR_BELOW = -1000.0


class PlanningContext:
    """`checker` checks the whole robot, `hands` each hand alone, and `loads` a body held by the first arm alone.

    `checkpoint` is called often during long work, and raises to end it.
    """

    def __init__(self, task: Task, rng: np.random.Generator, checkpoint: Callable[[], None] = lambda: None):
        self.task, self.robot, self.scene = task, task.robot, task.scene
        self.rng, self.checkpoint = rng, checkpoint
        self.obstacles = Obstacles(task.scene)
        self.bodies, self.index = self.obstacles.bodies, self.obstacles.index
        self.movables = [index for index, body in enumerate(self.bodies) if body.movable and not body.joint]
        self.space = JointSpace(task.robot, task.bounds or self._default_bounds())
        self.drives = bool((self.space.upper > self.space.lower)[self.space.base].any())  # a base may be locked
        seen = self.obstacles, task.scene
        self.checker = Checker(whole_linkage(task.robot), *seen)
        self.solvers = {arm: ArmSolver(self.space, arm) for arm in task.robot.arms}
        self.hands = {arm: Checker(floating_linkage(task.robot, arm.gripper.link), *seen) for arm in task.robot.arms}
        self.loads = Checker(floating_linkage(task.robot, task.robot.arms[0].gripper.link, True), *seen)
        self.start = self.space.array(task.start)
        self.start_mode = self._start_mode()
        self.floor: FloorMap | None = None  # made when a drive first fails

    def pose_of(self, mode: Mode, body: int) -> Pose:
        return mode.poses[body] if body < self.obstacles.loose else self.obstacles.start_poses[body]

    def without(self, mode: Mode, bodies: Iterable[int]) -> Mode:
        """The mode with these loose bodies out of the world, to see what would be possible then."""
        poses = mode.poses.copy()
        poses[list(bodies), 2, 3] = FAR_BELOW
        return replace(mode, poses=poses)

    def arrangement(self, mode: Mode) -> Arrangement:
        """The mode as the predicates see it."""
        poses = {body.name: pose for body, pose in zip(self.bodies, mode.poses, strict=False)}
        values = {self.bodies[body].name: value for body, value in mode.joint_values.items()}
        return Arrangement(self.scene, poses, values, self.bodies[mode.grip.body].name if mode.grip else None)

    def riders(self, mode: Mode, body: int) -> dict[int, Pose]:
        """`body_from_rider` for each movable body that rests on or in a drawer or door."""
        riders = [self.index[name] for name in self.arrangement(mode).riders(self.bodies[body].name)]
        return {rider: inverse(mode.poses[body]) @ mode.poses[rider] for rider in riders}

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
        arms = {link: arm for arm in self.robot.arms for link in self.robot.hand_links(arm.gripper)}
        # MoveIt lets a body hang from any link, such as the flange that the hand is bolted to.
        movers = self.robot.movers
        arms |= {link: arm for arm in self.robot.arms for link in movers if movers[link] == movers[arm.gripper.link]}
        arm, body = arms[resolve(held.link, arms, "hand link")], self.index[held.body]
        self.obstacles.ups[body] = held.up
        links = self.robot.link_poses(self.task.start)
        hand_from_body = inverse(links[arm.gripper.link]) @ links[held.link] @ held.link_from_body
        grip = Attachment(arm, body, hand_from_body, self.task.start[arm.gripper.joint])
        return mode.holding(replace(grip, riders=self.riders(mode, body)) if self.bodies[body].joint else grip)
