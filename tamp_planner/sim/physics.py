"""A robot with position-controlled motors among objects that fall, slide and ride along."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from tamp_planner.geometry.bullet import pybullet
from tamp_planner.geometry.support import bounds
from tamp_planner.model.pose import rotation
from tamp_planner.model.robot import BASE_JOINTS, Mimic
from tamp_planner.model.scene import Body
from tamp_planner.model.task import Task
from tamp_planner.sim.client import Client, Touch
from tamp_planner.sim.dynamic_models import GRAVITY, load_robot_model
from tamp_planner.sim.hands import KINDS, Fingers, Hand
from tamp_planner.sim.objects import Objects

PERIOD = 0.01  # s; the real controllers also run at 100 Hz
REVIEW_EVERY = 5  # steps between two readings of the objects
AT_REST_AFTER = 40  # steps without movement after which stepping costs nothing
SOLVER_ITERATIONS = 60
MOTOR_GAIN = 0.5
MOTOR_FORCE, FINGER_FORCE = 1e5, 30.0
SPEED_RESERVE = 2.5  # motors are this much faster than the limits that plans keep to
PRESSING = 1e-4  # m or rad by which joints are sent into a jam when they press on it
FALL = 1.0  # m below a fixed robot's scene at which falling objects land


@dataclass
class Contact:
    """A part of the robot, or what it holds, pressed on a body. `fingers` marks a hand on something that can move."""

    part: str
    body: str
    time: float
    depth: float
    fingers: bool


@dataclass
class Jam:
    """Something unseen that some joints cannot pass: a wall in joint space. `presses` counts their tries."""

    columns: list[int]
    point: np.ndarray
    normal: np.ndarray
    presses: int = 0
    pressed: bool = False

    def stops(self, targets: np.ndarray) -> bool:
        beyond = bool((targets[self.columns] - self.point) @ self.normal > PRESSING)
        self.presses, self.pressed = self.presses + (beyond and not self.pressed), beyond
        return beyond


class Physics:
    """Controllers write `targets`, and read `positions` and `velocities`, all in the order of `robot.driven`.

    A base's are by odometry, which overcounts by the fraction `drift`. `slippage` is the truth less that.
    """

    def __init__(self, task: Task, drift: float = 0.0):
        self.robot = robot = task.robot
        self.contacts: dict[tuple[str, str], Contact] = {}
        self.jam: Jam | None = None
        self.targets = np.array([task.start[joint] for joint in robot.driven], float)
        self.positions, self.velocities = self.targets.copy(), np.zeros(len(self.targets))
        self._setpoints, self._allowed = self.targets.copy(), task.scene.allowed_contacts
        self.slippage, self._drift = np.zeros(len(self.targets)), drift * robot.mobile
        self._steps = self._last_movement = 0
        self._client = client = Client()
        client.setGravity(0, 0, -GRAVITY)
        client.setPhysicsEngineParameter(
            fixedTimeStep=PERIOD,
            numSolverIterations=SOLVER_ITERATIONS,
            warmStartingFactor=1.0,
            deterministicOverlappingPairs=1,
        )
        lowest = min((bounds(body)[0, 2] for body in task.scene.bodies.values()), default=0.0)
        self.objects = Objects(client, task.scene, 0.0 if robot.mobile else min(0.0, lowest) - FALL)
        self._model = load_robot_model(client, robot)
        self._fit_motors()
        grippers = {arm.gripper.link: arm.gripper for arm in robot.arms}
        self.hands = {link: KINDS[type(g)](client, robot, self._model, g, self.objects) for link, g in grippers.items()}
        self.fingers = {robot.driven.index(h.gripper.joint): h for h in self.hands.values() if isinstance(h, Fingers)}
        for column, fingers in self.fingers.items():
            fingers.position = self.targets[column]
        for link, movers in robot.movers.items():
            if movers <= set(BASE_JOINTS):
                client.setCollisionFilterPair(self._model.body, self.objects.floor, self._model.links[link], -1, False)
        for name in task.scene.bodies:
            self._allow_contacts(name)
        for hand in self.hands.values():
            if task.held and self._model.links[task.held.link] in hand.links and self.objects.loosen(task.held.body):
                hand.hold(task.held.body, bounds(task.scene.bodies[task.held.body]).mean(axis=0))

    def _fit_motors(self) -> None:
        robot, model = self.robot, self._model
        leaders = [robot.joints[name].mimic or Mimic(name) for name in model.joints]
        fingers = robot.finger_joints
        self._motors = list(model.joints.values())
        self._leaders = np.array([robot.driven.index(mimic.leader) for mimic in leaders])
        self._multipliers, self._offsets = np.array([(mimic.multiplier, mimic.offset) for mimic in leaders]).T
        self._forces = [FINGER_FORCE if mimic.leader in fingers else MOTOR_FORCE for mimic in leaders]
        self._driven = [model.joints[joint] for joint in robot.driven]
        self._largest_step = SPEED_RESERVE * PERIOD * np.array([robot.joints[j].velocity for j in robot.driven])
        for motor, value in zip(self._motors, self._of_motors(self.targets) + self._offsets, strict=True):
            self._client.resetJointState(model.body, motor, value)
        self._client.changeDynamics(model.body, -1, linearDamping=0, angularDamping=0)

    def _of_motors(self, values: np.ndarray) -> np.ndarray:
        return values[self._leaders] * self._multipliers

    def _allow_contacts(self, name: str) -> None:
        each, model = self.objects.by_name[name], self._model
        for link, index in model.links.items() if self._allowed else ():
            for body_id in each.ids if frozenset((link, name)) in self._allowed else ():
                self._client.setCollisionFilterPair(model.body, body_id, index, each.link, False)

    def put(self, body: Body) -> None:
        """Add a body, or replace the one of its name."""
        self.remove(body.name)
        self.objects.put(body)
        self._allow_contacts(body.name)

    def remove(self, name: str) -> None:
        for hand in self.hands.values():
            hand.forget(name)
        self.objects.remove(name)
        self.disturb()

    def lifted(self, hand: Hand) -> bool:
        """Whether the hand holds something that touches nothing else."""
        return hand.grip is not None and not self._touches_of_load(hand.grip.body)

    def _touches_of_load(self, name: str) -> list[Touch]:
        """With anything but the robot."""
        touches = self._client.contacts(self.objects.by_name[name].ids[0])
        return [touch for touch in touches if touch.other != self._model.body]

    def block(self, columns: list[int]) -> bool:
        """Jam these joints in the direction that they move in. False if they are standing."""
        speed = np.linalg.norm(self.velocities[columns])
        if speed > 0.01:
            self.jam = Jam(columns, self._setpoints[columns], self.velocities[columns] / speed)
        return bool(speed > 0.01)

    def disturb(self) -> None:
        self._last_movement = self._steps

    @property
    def at_rest(self) -> bool:
        return self._steps - self._last_movement > AT_REST_AFTER

    def step(self) -> None:
        self._steps += 1
        before = self._setpoints
        self._setpoints = before + np.clip(self.targets - before, -self._largest_step, self._largest_step)
        if self.jam and self.jam.stops(self.targets):
            self._setpoints[self.jam.columns] = before[self.jam.columns]
        for column, fingers in self.fingers.items():
            fingers.target = self.targets[column]
        for hand in self.hands.values():
            hand.advance(PERIOD)
        for column, fingers in self.fingers.items():
            self._setpoints[column] = fingers.position
        speeds = (self._setpoints - before) / PERIOD
        if np.abs(speeds).max() > 1e-9:
            self.disturb()
        if self.at_rest:
            self.velocities[:] = 0.0
            return
        slip = self._slip(speeds)
        # Each motor gets the speed that reaches the new setpoint, and corrects what it missed of the old one.
        self._client.setJointMotorControlArray(
            self._model.body,
            self._motors,
            pybullet.POSITION_CONTROL,
            targetPositions=(self._of_motors(before + self.slippage) + self._offsets).tolist(),
            targetVelocities=self._of_motors(speeds + slip).tolist(),
            forces=self._forces,
            positionGains=[MOTOR_GAIN] * len(self._motors),
        )
        for hand in self.hands.values():
            hand.bear_weight()
        self._client.stepSimulation()
        self.slippage += PERIOD * slip
        self._measure(speeds)
        self._log_contacts()
        for hand in self.hands.values():
            hand.yield_to_load(PERIOD)
        if self._steps % REVIEW_EVERY == 0:
            for hand in self.hands.values():
                hand.review()
            if self.objects.refresh():
                self.disturb()

    def _slip(self, speeds: np.ndarray) -> np.ndarray:
        """The true speeds less those that the odometry counts."""
        slip = np.zeros(len(speeds))
        if self._drift:
            slip[:3] = rotation((0, 0, 1), self.slippage[2])[:3, :3] @ speeds[:3] / (1 + self._drift) - speeds[:3]
        return slip

    def _measure(self, speeds: np.ndarray) -> None:
        states = self._client.getJointStates(self._model.body, self._driven)
        self.positions[:] = [state[0] for state in states] - self.slippage
        self.velocities[:] = [state[1] for state in states]
        for column, hand in self.fingers.items():
            self.positions[column], self.velocities[column] = hand.position, speeds[column]

    def _log_contacts(self) -> None:
        for touch in self._client.contacts(self._model.body):
            each = self.objects.by_name.get(self.objects.names[touch.other])
            in_hand = any(touch.link in hand.links for hand in self.hands.values())
            self._log(self._model.names[touch.link], touch, in_hand and each is not None and each.kind != "fixed")
        for load in (hand.grip.body for hand in self.hands.values() if hand.grip):
            for touch in self._touches_of_load(load):
                self._log(load, touch, False)

    def _log(self, part: str, touch: Touch, fingers: bool) -> None:
        if touch.force > 0:
            body, depth = self.objects.names[touch.other], max(0.0, -touch.distance)
            contact = self.contacts.setdefault((part, body), Contact(part, body, self._steps * PERIOD, depth, fingers))
            contact.depth = max(contact.depth, depth)

    def close(self) -> None:
        self._client.disconnect()
