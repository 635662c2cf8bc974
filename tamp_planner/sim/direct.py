"""The simulator as execution's world, clock and drives, in one process and in lock step: fast and repeatable."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace

from tamp_planner.execution.ports import Command, Reading
from tamp_planner.model.errors import SceneUnavailable
from tamp_planner.model.plan import Move
from tamp_planner.model.pose import Vector, inverse
from tamp_planner.model.robot import Controller
from tamp_planner.model.scene import Body
from tamp_planner.model.task import Held, Task
from tamp_planner.sim.bases import TwistController
from tamp_planner.sim.controllers import (
    GOAL_TOLERANCE_VIOLATED,
    INVALID_GOAL,
    PATH_TOLERANCE_VIOLATED,
    Goal,
    Point,
    Rejected,
    SimulatedController,
    Trajectory,
    TrajectoryController,
)
from tamp_planner.sim.grippers import GripperController, HandTrajectoryController
from tamp_planner.sim.simulator import Simulator

STEPS_IN_A_PAUSE = 4
STALE_AFTER = 0.5

_Ours = Callable[[], AbstractContextManager[None]]


class _Command:
    def __init__(self, controller: SimulatedController, submit: Callable[[], Goal], ours: _Ours):
        self.name, self._controller, self._ours = controller.spec.name, controller, ours
        try:
            with ours():
                self._goal, self.accepted = submit(), True
        except Rejected:
            self._goal, self.accepted = Goal("aborted"), False

    @property
    def done(self) -> bool:
        return self._goal.status != "active"

    @property
    def error(self) -> str | None:
        if not self.accepted:
            return "rejected the goal"
        return f"aborted: {self._goal.message}" if self._goal.status == "aborted" else None

    @property
    def preempted(self) -> bool:
        return self._goal.code == INVALID_GOAL

    @property
    def out_of_tolerance(self) -> bool:
        return self._goal.code in (PATH_TOLERANCE_VIOLATED, GOAL_TOLERANCE_VIOLATED)

    def cancel(self) -> None:
        with self._ours():
            self._controller.cancel(self._goal)


class DirectRobot:
    """It knows only what a real robot would: joint readings, perceived objects, and what it was told it holds."""

    def __init__(self, simulator: Simulator):
        self.simulator = simulator
        self.controllers = tuple(each.spec for each in simulator.controllers.values())
        self.scene_version = 0
        self._held = simulator.task.held
        self._scene = simulator.scene()
        self._perceived, self._frame = -math.inf, simulator.perceived()
        self._readings: dict[str, Reading] = {}
        self._last: dict[str, _Command] = {}
        self._counted = self._command_counts()
        self._taken_over: dict[str, float] = {}  # when each controller last obeyed someone else
        self._sense()

    def now(self) -> float:
        return self.simulator.time

    wall = now

    def pause(self) -> None:
        for _ in range(STEPS_IN_A_PAUSE):
            self.simulator.step()
        self._sense()

    def _sense(self) -> None:
        simulator = self.simulator
        if not simulator.silent:
            self._readings = {joint: Reading(value, simulator.time) for joint, value in simulator.positions().items()}
        if simulator.time > self._perceived and (frame := simulator.perceived()) is not self._frame:
            regions = {name: each for name, each in simulator.task.scene.regions.items() if each.parent in frame}
            self._scene = replace(simulator.task.scene, bodies=frame, regions=regions)
            self._frame, self._perceived = frame, simulator.time
            self.scene_version += 1

    def readings(self) -> Mapping[str, Reading]:
        if not self._readings or self.now() - next(iter(self._readings.values())).stamp > STALE_AFTER:
            raise SceneUnavailable(f"no joint states for {STALE_AFTER:g} s")
        return self._readings

    def observe(self) -> Task:
        task, scene = self.simulator.task, self._scene
        start = {joint: reading.position for joint, reading in self.readings().items()}
        if held := self._held:
            body = scene.bodies.get(held.body) or self.simulator.scene().bodies[held.body]
            body = replace(body, pose=task.robot.link_poses(start)[held.link] @ held.link_from_body)
            scene = replace(scene, bodies={**scene.bodies, held.body: body})
        return replace(task, scene=scene, start=start, held=held)

    def attach(self, body: str, link: str) -> None:
        seen = self.observe()
        self._held = Held(body, link, inverse(seen.robot.link_poses(seen.start)[link]) @ seen.scene.bodies[body].pose)

    def detach(self, body: str) -> None:
        self._held = None

    def move_body(self, body: Body) -> None:
        self._scene = replace(self._scene, bodies={**self._scene.bodies, body.name: body})
        self.scene_version += 1

    def follow(self, parts: Mapping[Controller, Move], start: float | None) -> list[Command]:
        return [self._follow(controller, move, start or 0.0) for controller, move in parts.items()]

    def _follow(self, spec: Controller, move: Move, stamp: float) -> Command:
        points = [Point(*row) for row in zip(move.times, move.positions, move.velocities, strict=True)]
        return self.send(spec, Trajectory(move.joints, points, stamp))

    def send(self, spec: Controller, trajectory: Trajectory) -> Command:
        controller = self.simulator.controllers[spec.name]
        assert isinstance(controller, TrajectoryController)
        self._last[spec.name] = _Command(controller, lambda: controller.submit(trajectory, self.now()), self._ours)
        return self._last[spec.name]

    def grip(self, controller: Controller, position: float) -> Command:
        gripper, command = self.simulator.controllers[controller.name], position * controller.scale
        assert isinstance(gripper, GripperController)
        return _Command(gripper, lambda: gripper.submit(command, self.now(), controller.effort), self._ours)

    def grasp(self, controller: Controller) -> Command | None:
        hand = self.simulator.controllers[controller.name]
        if not isinstance(hand, HandTrajectoryController):
            return None
        return _Command(hand, lambda: hand.grasp(-controller.effort, self.now()), self._ours)

    def switch(self, controller: Controller, on: bool) -> Command:
        return self.grip(controller, float(on))

    def sealed(self, controller: Controller) -> bool | None:
        return self.simulator.physics.hands[controller.link].grip is not None if controller.seal else None

    def drive(self, controller: Controller, twist: Vector) -> None:
        base = self.simulator.controllers[controller.name]
        assert isinstance(base, TwistController)
        with self._ours():
            base.submit(twist, self.now())

    def takeover(self, controllers: Collection[Controller], since: float) -> str | None:
        self._note_others()
        taken = [each.name for each in controllers if self._taken_over.get(each.name, -math.inf) > since]
        return f"{min(taken)} was commanded by someone else" if taken else None

    def hindered(self, controller: Controller, tolerance: float) -> bool:
        follower = self.simulator.controllers[controller.name]
        if not isinstance(follower, TrajectoryController):
            return False
        error = abs(follower.reference - self.simulator.physics.positions[follower.columns]).max()
        return self._last[controller.name].out_of_tolerance or error > tolerance

    def _command_counts(self) -> dict[str, int]:
        return {name: each.commands for name, each in self.simulator.controllers.items()}

    def _note_others(self) -> None:
        before, self._counted = self._counted, self._command_counts()
        self._taken_over.update({name: self.now() for name in before if self._counted[name] != before[name]})

    @contextmanager
    def _ours(self) -> Iterator[None]:
        """What the controllers are told meanwhile is no take-over."""
        self._note_others()
        yield
        self._counted = self._command_counts()
