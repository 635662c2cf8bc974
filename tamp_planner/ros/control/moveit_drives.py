"""Moving the robot through MoveIt: move_group's execute_trajectory, or moveit_py in this process.

Grippers, the head and a velocity-commanded base still go straight to their controllers. MoveIt cannot drive such a
base, cancels a gripper goal that outlasts its trajectory, and would stop the arm when someone else turns the head.
"""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from moveit_msgs.action import ExecuteTrajectory
from moveit_msgs.msg import MoveItErrorCodes, RobotTrajectory
from rclpy.action import ActionClient
from rclpy.node import Node
from std_msgs.msg import String

from tamp_planner.embodiment.head import head_of
from tamp_planner.execution.ports import Command
from tamp_planner.execution.trajectories import joined
from tamp_planner.model.plan import Move
from tamp_planner.model.robot import Controller, Robot
from tamp_planner.ros.control.action_command import ActionCommand, Verdict
from tamp_planner.ros.control.controller_drives import ControllerDrives, others_listen
from tamp_planner.ros.control.controller_watch import STOP_TOPIC
from tamp_planner.ros.control.moveit_py_instance import execution_manager
from tamp_planner.ros.conversions.trajectories import to_trajectory

ACTION = "execute_trajectory"
STOP_PERIOD = 0.15  # s between repeats of a stop; one that is still queued would end the next motion
_FAILURES = {
    MoveItErrorCodes.CONTROL_FAILED: "failed: a controller is missing, refused or aborted (see move_group's log)",
    MoveItErrorCodes.TIMED_OUT: "timed out",
}


def _is_direct(controller: Controller, robot: Robot) -> bool:
    head = head_of(robot)
    return controller.kind == "Twist" or robot.finger_joints.union(head.joints if head else ()) >= {*controller.joints}


class _MoveItDrives(ControllerDrives):
    def __init__(self, node: Node, controllers: Iterable[Controller], robot: Robot):
        everything = tuple(controllers)
        super().__init__(node, everything, [each for each in everything if _is_direct(each, robot)])

    def follow(self, parts: Mapping[Controller, Move], start: float | None) -> list[Command]:
        commands = super().follow({each: move for each, move in parts.items() if each in self._direct}, start)
        if through_moveit := [each for each in parts if each not in self._direct]:
            for each in through_moveit:
                self._watches[each].announce()
            trajectory = to_trajectory(joined(parts[each] for each in through_moveit), start)
            commands.append(self._execute(RobotTrajectory(joint_trajectory=trajectory)))
        return commands

    def _execute(self, trajectory: RobotTrajectory) -> Command:
        raise NotImplementedError


class MoveGroupDrives(_MoveItDrives):
    def __init__(self, node: Node, controllers: Iterable[Controller], robot: Robot):
        super().__init__(node, controllers, robot)
        self._client = ActionClient(node, ExecuteTrajectory, ACTION)
        self._events = node.create_publisher(String, STOP_TOPIC, 10)

    def lack(self, controller: Controller) -> str | None:
        if controller in self._direct:
            return super().lack(controller)
        if not self._client.server_is_ready():
            return f"move_group serves no action at {self._node.resolve_topic_name(ACTION)}"
        topic = self._events.topic_name
        return None if others_listen(self._node, topic) else f"nothing listens on {topic}"

    def _execute(self, trajectory: RobotTrajectory) -> Command:
        return _MoveGroupCommand(self._node, self._client, ExecuteTrajectory.Goal(trajectory=trajectory), self._stop)

    def _stop(self) -> None:
        self._stop_watch.announce()
        self._events.publish(String(data="stop"))

    def close(self) -> None:
        super().close()
        self._client.destroy()
        self._node.destroy_publisher(self._events)


class _MoveGroupCommand(ActionCommand):
    def __init__(self, node: Node, client: ActionClient, goal: Any, stop: Callable[[], None]):
        self._stop, self._stopped = stop, -math.inf
        super().__init__(node, ACTION, client, goal, _judge)

    def cancel(self) -> None:
        """Cancelling the goal does not stop the robot; only this event does, and only once execution has begun."""
        super().cancel()
        if time.monotonic() > self._stopped + STOP_PERIOD:
            self._stopped = time.monotonic()
            self._stop()


def _judge(result: Any) -> Verdict:
    code = result.error_code.val
    if code == MoveItErrorCodes.SUCCESS:
        return Verdict()
    return Verdict(_FAILURES.get(code, f"failed with MoveIt code {code}"), code == MoveItErrorCodes.PREEMPTED)


class MoveItPyDrives(_MoveItDrives):
    def __init__(self, node: Node, controllers: Iterable[Controller], robot: Robot):
        controllers = tuple(controllers)
        through_moveit = [each for each in controllers if not _is_direct(each, robot)]
        self._manager = execution_manager(node, through_moveit, robot)
        super().__init__(node, controllers, robot)

    def lack(self, controller: Controller) -> str | None:
        return super().lack(controller) if controller in self._direct else None

    def _execute(self, trajectory: RobotTrajectory) -> Command:
        return _MoveItPyCommand(self._manager, trajectory)


class _MoveItPyCommand:
    """Uses the execution manager, which takes a message as it is. `MoveItPy.execute` would need a group's name."""

    name = "moveit_py"

    def __init__(self, manager: Any, trajectory: RobotTrajectory):
        self._manager, self._cancelling = manager, False
        self.accepted = bool(manager.push(trajectory))
        self.done, self.preempted = not self.accepted, False
        self.error = None if self.accepted else "found no controllers for the trajectory"
        if self.accepted:
            threading.Thread(target=self._execute, name="moveit_py execution", daemon=True).start()

    def _execute(self) -> None:
        try:
            status = self._manager.execute_and_wait().status
        except RuntimeError as error:
            status = str(error)
        self.preempted = status == "PREEMPTED" and not self._cancelling
        self.error = None if status == "SUCCEEDED" else f"ended with {status}"
        self.done = True

    def cancel(self) -> None:
        self._cancelling = True
        self._manager.stop_execution()
