"""The simulated robot: physics, controllers and faults on one clock."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

from tamp_planner.embodiment.head import head_of
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.names import resolve
from tamp_planner.model.pose import Pose, from_values, identity, inverse
from tamp_planner.model.robot import BASE_JOINTS, Controller, Robot
from tamp_planner.model.scene import Body, Scene
from tamp_planner.model.shapes import Box, Part
from tamp_planner.model.task import Held, JointGoal, Task
from tamp_planner.settling import settle
from tamp_planner.sim.bases import OmniBaseController, TwistController
from tamp_planner.sim.controllers import SimulatedController, TrajectoryController
from tamp_planner.sim.faults import Fault
from tamp_planner.sim.grippers import FrankaGripper, GripperController, HandTrajectoryController, VacuumController
from tamp_planner.sim.own_controllers import own_controllers
from tamp_planner.sim.physics import PERIOD, Physics
from tamp_planner.sim.sensors import Camera, Sensors

SETTLING_STEPS = 200  # at most, for objects that start a little above or inside their supports


@dataclass
class _Pending:
    fault: Fault
    due: float  # in time spent moving
    left: int


def controller_for(spec: Controller, robot: Robot, physics: Physics) -> SimulatedController:
    if spec.link:
        return VacuumController(spec, robot, physics)
    if spec.kind == "Twist":
        return TwistController(spec, robot, physics)
    if spec.kind != "FollowJointTrajectory":
        return (FrankaGripper if spec.effective_driver == "franka_gripper" else GripperController)(spec, robot, physics)
    if set(spec.joints) == set(BASE_JOINTS):
        return OmniBaseController(spec, robot, physics)
    if any(spec.joints == arm.gripper.joints for arm in robot.arms):
        return HandTrajectoryController(spec, robot, physics)
    return TrajectoryController(spec, robot, physics)


def _at_rest(task: Task) -> Task:
    """The settled task. A body that the task leaves undecided stays so, since a later goal may ask to move it."""
    try:
        scene = settle(task).task.scene
    except InvalidRequest:  # the goal is the planner's to find fault with
        scene = settle(replace(task, goal=JointGoal({}), domain=None, problem=None, skills={})).task.scene
    bodies = {name: replace(body, movable=task.scene.bodies[name].movable) for name, body in scene.bodies.items()}
    return replace(task, scene=replace(scene, bodies=bodies))


def _base_pose(joints: Mapping[str, float]) -> Pose:
    x, y, yaw = (joints[joint] for joint in BASE_JOINTS)
    return from_values((x, y, 0, 0, 0, yaw))


class Simulator:
    """`time` starts near zero. `struck` lists each fault that has taken effect, with its time."""

    def __init__(self, task: Task, sensors: Sensors | None = None):
        self.task = task = _at_rest(task)
        sensors = sensors or Sensors()
        self.physics = Physics(task, sensors.drift)
        self.controllers = {
            spec.name: controller_for(spec, task.robot, self.physics)
            for spec in task.robot.controllers or own_controllers(task.robot)
        }
        self._head = head.joints if (head := head_of(task.robot)) else ()
        fingers = task.robot.finger_joints.union(self._head)
        self._limbs = [each for each in self.controllers.values() if not fingers.issuperset(each.spec.joints)]
        self.struck: list[tuple[float, Fault]] = []
        self.time = self._time_moving = self._silent_until = 0.0
        self._pending: list[_Pending] = []
        while not self.physics.at_rest and self.time < SETTLING_STEPS * PERIOD:
            self.step()
        self._camera = Camera(sensors, task.robot, self.physics.objects.bodies())

    @property
    def moving(self) -> bool:
        return any(controller.moving(self.time) for controller in self.controllers.values())

    @property
    def silent(self) -> bool:
        """Whether joint states are being withheld."""
        return self.time < self._silent_until

    def step(self) -> None:
        if self._pending:
            self._time_moving += PERIOD * any(controller.moving(self.time) for controller in self._limbs)
            self._strike_due()
        for controller in self.controllers.values():
            controller.update(self.time)
        self.physics.step()
        self.time = round(self.time + PERIOD, 6)

    def positions(self, truly: bool = False) -> dict[str, float]:
        """As the robot measures them, or as they are."""
        values = self.physics.positions + truly * self.physics.slippage
        return dict(zip(self.task.robot.driven, values.tolist(), strict=True))

    def perceived(self) -> Mapping[str, Body]:
        """The bodies as perception reports them, in the odometry frame. It is the same object until they change."""
        measured, true = self.positions(), self.positions(truly=True)
        odom_from_world = (
            _base_pose(measured) @ inverse(_base_pose(true)) if self.physics.slippage.any() else identity()
        )
        self._camera.held = {hand.grip.body for hand in self.physics.hands.values() if hand.grip}
        self._camera.look(self.time, self.physics.objects.bodies(), true, odom_from_world)
        return self._camera.reported

    def scene(self) -> Scene:
        return replace(self.task.scene, bodies=self.physics.objects.bodies())

    def truth(self) -> Task:
        """The task as things really stand."""
        self.physics.objects.refresh()
        scene, positions, held = self.scene(), self.positions(truly=True), None
        for hand in self.physics.hands.values():
            if hand.grip:
                link = hand.gripper.link
                world_from_link = self.task.robot.link_poses(positions)[link]
                held = Held(hand.grip.body, link, inverse(world_from_link) @ scene.bodies[hand.grip.body].present_pose)
        return replace(self.task, scene=scene, start=positions, held=held)

    def inject(self, fault: Fault) -> None:
        if fault.controller:
            fault = fault.model_copy(update={"controller": resolve(fault.controller, self.controllers, "controller")})
        if fault.kind == "move_object":
            fault = fault.model_copy(update={"object": resolve(fault.object or "", self.scene().bodies, "object")})
        self._pending.append(_Pending(fault, self._time_moving + fault.after, fault.times))
        self._strike_due()

    def close(self) -> None:
        self.physics.close()

    def _strike_due(self) -> None:
        for pending in self._pending:
            if pending.due <= self._time_moving and self._strike(pending.fault):
                self.struck.append((self.time, pending.fault))
                pending.left -= 1
        self._pending = [pending for pending in self._pending if pending.left]

    def _strike(self, fault: Fault) -> bool:
        """Apply a fault, or say that it has no chance yet."""
        if fault.kind in ("missed_grasp", "drop"):
            return self._strike_hands(fault)
        if fault.kind in ("reject", "abort", "hang"):
            return self._strike_controller(fault)
        if fault.kind == "jam":
            named = (each for each in self._limbs if fault.controller in (None, each.spec.name))
            return any(self.physics.block(each.columns) for each in named)
        if fault.kind == "lag":
            for base in (each for each in self._limbs if isinstance(each, OmniBaseController)):
                base.lag = fault.delay
        elif fault.kind == "silence":
            self._silent_until = self.time + fault.duration
        elif fault.object and fault.pose:
            pose = from_values(fault.pose)
            if fault.kind == "obstacle" and fault.box:
                self.physics.put(Body(fault.object, (Part(Box(fault.box)),), pose, movable=False))
            elif each := self.physics.objects.by_name.get(fault.object):
                self.physics.put(replace(each.body, pose=pose))
        return True

    def _strike_hands(self, fault: Fault) -> bool:
        for hand in self.physics.hands.values():
            if fault.kind == "missed_grasp" and hand.about_to_take():
                hand.miss()
                return True
            loose = hand.grip and self.physics.objects.by_name[hand.grip.body].kind == "loose"
            if fault.kind == "drop" and loose and self.physics.lifted(hand):
                hand.release()
                hand.miss()
                self.physics.disturb()
                return True
        return False

    def _strike_controller(self, fault: Fault) -> bool:
        for name, controller in self.controllers.items():
            waits = fault.kind == "reject" and fault.controller == name
            if (
                (fault.controller == name if fault.controller else not {*self._head} & {*controller.spec.joints})
                and controller.fault is None
                and (waits or controller.moving(self.time))
            ):
                controller.fault = fault.kind
                return True
        return False
