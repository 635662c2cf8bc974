"""The simulator's controllers and MoveIt's trajectory execution, behind the real robots' actions and topics."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from control_msgs.action import FollowJointTrajectory, GripperCommand, ParallelGripperCommand
from geometry_msgs.msg import Twist
from moveit_msgs.action import ExecuteTrajectory
from rclpy.action import ActionClient, ActionServer, CancelResponse, GoalResponse
from rclpy.node import Node
from rclpy.task import Future
from std_msgs.msg import Bool, String
from std_srvs.srv import SetBool
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from tamp_planner.execution.ports import Command
from tamp_planner.model.robot import Controller
from tamp_planner.ros.control.action_command import ActionCommand, Verdict
from tamp_planner.ros.control.action_types import ACTION_TYPES, GRASP_KIND, gripper_goal
from tamp_planner.ros.conversions.poses import duration_to_msg, seconds, time_to_msg
from tamp_planner.sim.bases import TwistController
from tamp_planner.sim.controllers import Goal, Point, Rejected, Trajectory, TrajectoryController
from tamp_planner.sim.grippers import GripperController, HandTrajectoryController, VacuumController
from tamp_planner.sim.simulator import Simulator
from tamp_planner.sim.trajectory_manager import TrajectoryManager


@dataclass
class _Running:
    goal: Goal
    ended: Future
    handle: Any = None


class _Action:
    """An action server whose goals run in the simulator. With no `cancel`, a request is accepted but not obeyed."""

    def __init__(
        self,
        node: Node,
        kind: Any,
        name: str,
        submit: Callable[[Any], Goal],
        cancel: Callable[[Goal], None] | None,
        result: Callable[[Goal], Any],
        feedback: Callable[[], Any] | None = None,
    ):
        self._node, self._name = node, name
        self._submit, self._cancel, self._result, self._feedback = submit, cancel, result, feedback
        self._running: dict[int, _Running] = {}
        ActionServer(node, kind, name, self._execute, goal_callback=self._on_goal, cancel_callback=self._on_cancel)

    def update(self, with_feedback: bool) -> None:
        for running in self._running.values():
            if running.goal.status != "active":
                if not running.ended.done() and self._node.executor:
                    running.ended.set_result(None)
                    self._node.executor.wake()
            elif with_feedback and self._feedback and running.handle:
                running.handle.publish_feedback(self._feedback())

    def _on_goal(self, request: Any) -> GoalResponse:
        try:
            self._running[id(request)] = _Running(self._submit(request), Future())
        except Rejected as reason:
            self._node.get_logger().error(f"{self._name} rejected a goal: {reason}")
            return GoalResponse.REJECT
        return GoalResponse.ACCEPT

    def _on_cancel(self, handle: Any) -> CancelResponse:
        if self._cancel and (running := self._running.get(id(handle.request))):
            self._cancel(running.goal)
        return CancelResponse.ACCEPT

    async def _execute(self, handle: Any) -> Any:
        running = self._running[id(handle.request)]
        running.handle = handle
        await running.ended
        del self._running[id(handle.request)]
        if running.goal.status == "succeeded":
            handle.succeed()
        elif handle.is_cancel_requested and self._cancel:
            handle.canceled()
        else:
            handle.abort()
        return self._result(running.goal)


class SimulatedControllers:
    """`on_twist` is called after each velocity command."""

    def __init__(self, node: Node, simulator: Simulator, on_twist: Callable[[], None]):
        self.manager = TrajectoryManager(simulator, self._send)
        self._node, self._simulator, self._on_twist = node, simulator, on_twist
        specs = [each.spec for each in simulator.controllers.values() if each.spec.kind in ACTION_TYPES]
        self._clients = {each: ActionClient(node, ACTION_TYPES[each.kind], each.endpoint) for each in specs}
        self._seals: dict[VacuumController, Any] = {}
        self._actions = [self._serve_execute_trajectory()]
        for controller in simulator.controllers.values():
            if isinstance(controller, HandTrajectoryController) and GRASP_KIND in ACTION_TYPES:
                self._actions.append(self._serve_grasp(controller))
            if isinstance(controller, VacuumController) and controller.spec.seal:
                self._seals[controller] = node.create_publisher(Bool, controller.spec.seal, 1)
            if controller.spec.kind == "SetBool":
                node.create_service(SetBool, controller.spec.endpoint, partial(self._switch, controller))
            elif isinstance(controller, TrajectoryController):
                self._actions.append(self._serve_trajectories(controller))
            elif isinstance(controller, GripperController):
                self._actions.append(self._serve_gripper(controller))
            elif isinstance(controller, TwistController):
                node.create_subscription(Twist, controller.spec.endpoint, partial(self._drive, controller), 1)

    def report(self, with_feedback: bool) -> None:
        for action in self._actions:
            action.update(with_feedback)
        for controller, publisher in self._seals.items():
            publisher.publish(Bool(data=controller.cup.grip is not None))

    def _serve_execute_trajectory(self) -> _Action:
        def result(goal: Goal) -> Any:
            if goal.message:
                self._node.get_logger().error(f"execute_trajectory: {goal.message}")
            message = ExecuteTrajectory.Result()
            message.error_code.val = goal.code
            return message

        def submit(request: Any) -> Goal:
            return self.manager.submit(_trajectory(request.trajectory.joint_trajectory))

        self._node.create_subscription(String, "trajectory_execution_event", self._on_event, 10)
        return _Action(self._node, ExecuteTrajectory, "execute_trajectory", submit, None, result)

    def _send(self, controller: Controller, trajectory: Trajectory) -> Command:
        """As move_group does, over the controller's action. It tells a cancel from an abort, and no more."""
        if controller.kind == "FollowJointTrajectory":
            goal = FollowJointTrajectory.Goal(trajectory=_message(trajectory))
        else:
            goal = gripper_goal(controller.kind, controller, trajectory.points[-1].positions[0])
        return ActionCommand(self._node, controller.name, self._clients[controller], goal, lambda result: Verdict())

    def _on_event(self, message: String) -> None:
        if message.data == "stop":
            self.manager.stop()

    def _serve_trajectories(self, controller: TrajectoryController) -> _Action:
        def submit(request: Any) -> Goal:
            trajectory = replace(
                _trajectory(request.trajectory),
                path_tolerances={each.name: each.position for each in request.path_tolerance},
                goal_tolerances={each.name: each.position for each in request.goal_tolerance},
                goal_time=seconds(request.goal_time_tolerance),
            )
            return controller.submit(trajectory, self._simulator.time)

        def result(goal: Goal) -> Any:
            return FollowJointTrajectory.Result(error_code=goal.code, error_string=goal.message)

        spec, feedback = controller.spec, partial(self._trajectory_feedback, controller)
        topic = spec.sibling("joint_trajectory")
        self._node.create_subscription(JointTrajectory, topic, partial(self._replace, controller), 1)
        return _Action(self._node, FollowJointTrajectory, spec.endpoint, submit, controller.cancel, result, feedback)

    def _trajectory_feedback(self, controller: TrajectoryController) -> Any:
        physics, message = self._simulator.physics, FollowJointTrajectory.Feedback()
        desired, actual = controller.reference, physics.positions[controller.columns]
        message.header.stamp, message.joint_names = time_to_msg(self._simulator.time), list(controller.spec.joints)
        message.desired.positions, message.actual.positions = desired.tolist(), actual.tolist()
        message.error.positions = (desired - actual).tolist()
        return message

    def _replace(self, controller: TrajectoryController, message: JointTrajectory) -> None:
        try:
            controller.replace(_trajectory(message), self._simulator.time)
        except Rejected as reason:
            self._node.get_logger().error(f"{controller.spec.name} ignored a trajectory: {reason}")

    def _serve_gripper(self, controller: GripperController) -> _Action:
        parallel = controller.spec.kind == "ParallelGripperCommand"
        kind = ParallelGripperCommand if parallel else GripperCommand

        def submit(request: Any) -> Goal:
            positions = request.command.position if parallel else [request.command.position]
            if len(positions) != 1:
                raise Rejected("a command has exactly one position")
            effort = next(iter(request.command.effort), 0.0) if parallel else request.command.max_effort
            return controller.submit(positions[0], self._simulator.time, effort)

        def result(goal: Goal) -> Any:
            message = kind.Result(stalled=goal.stalled, reached_goal=goal.status == "succeeded")
            if parallel:
                message.state.name, message.state.position = list(controller.spec.joints), [controller.position]
            else:
                message.position = controller.position
            return message

        return _Action(self._node, kind, controller.spec.endpoint, submit, controller.cancel, result)

    def _serve_grasp(self, hand: HandTrajectoryController) -> _Action:
        kind = ACTION_TYPES[GRASP_KIND]

        def submit(request: Any) -> Goal:
            return hand.grasp(request.effort, self._simulator.time)

        name = hand.spec.sibling("grasp")
        return _Action(self._node, kind, name, submit, hand.cancel, lambda goal: kind.Result(stalled=goal.stalled))

    def _switch(self, controller: Any, request: Any, response: Any) -> Any:
        try:
            response.success = controller.submit(float(request.data), self._simulator.time).status == "succeeded"
        except Rejected as reason:
            response.message = str(reason)
        return response

    def _drive(self, controller: TwistController, message: Twist) -> None:
        controller.submit((message.linear.x, message.linear.y, message.angular.z), self._simulator.time)
        self._on_twist()


def _trajectory(message: JointTrajectory) -> Trajectory:
    points = [
        Point(seconds(each.time_from_start), each.positions, each.velocities, each.accelerations, each.effort)
        for each in message.points
    ]
    return Trajectory(message.joint_names, points, seconds(message.header.stamp))


def _message(trajectory: Trajectory) -> JointTrajectory:
    message = JointTrajectory(joint_names=list(trajectory.joints))
    message.header.stamp = time_to_msg(trajectory.stamp)
    for time, *values in trajectory.points:
        fields = dict(zip(Point._fields[1:], values, strict=True))
        message.points.append(JointTrajectoryPoint(time_from_start=duration_to_msg(time), **fields))
    return message
