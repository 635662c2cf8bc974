"""What ros2_controllers' trajectory and gripper controllers do, under the parameters of a controller file.

No registry has them for CI. This runs under Gazebo's Python, so it uses the standard library alone.
"""

import math
from bisect import bisect_right

PATH_TOLERANCE_VIOLATED, GOAL_TOLERANCE_VIOLATED = -4, -5


class Controller:
    """`results` has the status and error code of each goal that has ended, by the goal's number."""

    error = 0.0  # of the joint that was furthest from its reference, when a goal last ran

    def __init__(self, joints, results):
        self.joints, self._results, self._goal = joints, results, None
        self._hold()

    def cancel(self, goal):
        if goal == self._goal:
            self._hold()
            self._end("canceled")

    def _hold(self):
        self._target = [joint.position for joint in self.joints]

    def _end(self, status, code=0):
        self._results[self._goal], self._goal = (status, code), None


class TrajectoryController(Controller):
    def __init__(self, parameters, joints, results):
        super().__init__([joints[name] for name in parameters["joints"]], results)
        self._gains = parameters["gains"] if parameters["command_interfaces"] == ["velocity"] else None
        constraints = parameters.get("constraints", {})
        self._goal_time = constraints.get("goal_time") or math.inf
        self._stopped = constraints.get("stopped_velocity_tolerance", 0.01) or math.inf
        self._tolerances = {
            kind: [constraints.get(name, {}).get(kind) or math.inf for name in parameters["joints"]]
            for kind in ("trajectory", "goal")
        }

    def submit(self, goal, time, joints, times, positions, velocities, start):
        order = [joints.index(joint.name) for joint in self.joints]
        self._goal, self._start = goal, start or time
        self._times = [self._start + each for each in times]
        self._points = [[(p[i], v[i]) for i in order] for p, v in zip(positions, velocities, strict=True)]
        if self._times[0] > time:
            first = [position for position, _ in self._points[0]]
            present = [(p - j.error(p), j.velocity) for j, p in zip(self.joints, first, strict=True)]
            self._times, self._points = [time, *self._times], [present, *self._points]

    def update(self, time, period):
        wanted = ahead = [(position, 0.0) for position in self._target]
        if self._goal is not None:
            wanted, ahead = self._sample(time), self._sample(time + period)
            self._target = [position for position, _ in ahead]
            if not self._judge(time, [abs(j.error(p)) for j, (p, _) in zip(self.joints, wanted, strict=True)]):
                return
        for joint, (position, _), (next_position, next_velocity) in zip(self.joints, wanted, ahead, strict=True):
            if self._gains:
                gains = self._gains[joint.name]
                joint.command = gains["ff_velocity_scale"] * next_velocity + gains["p"] * joint.error(position)
            else:
                joint.command = next_position

    def _judge(self, time, errors):
        """End the goal if it is time to. False if it was aborted."""
        overtime, self.error = time - self._times[-1], max(errors)
        tolerances = self._tolerances["trajectory" if overtime < 0 else "goal"]
        within = all(error <= most for error, most in zip(errors, tolerances, strict=True))
        if overtime >= 0 and within and all(abs(joint.velocity) <= self._stopped for joint in self.joints):
            self._end("succeeded")
        elif (overtime < 0 and not within) or overtime > self._goal_time:
            self._hold()
            self._end("aborted", PATH_TOLERANCE_VIOLATED if overtime < 0 else GOAL_TOLERANCE_VIOLATED)
            return False
        return True

    def _sample(self, time):
        """Each joint's position and velocity on the cubic between two points."""
        index = bisect_right(self._times, time)
        if index == len(self._times):
            return self._points[-1]
        span, t = self._times[index] - self._times[index - 1], time - self._times[index - 1]
        sample = []
        for (p0, v0), (p1, v1) in zip(self._points[index - 1], self._points[index], strict=True):
            slope = (p1 - p0) / span
            a, b = (3 * slope - 2 * v0 - v1) / span, (v0 + v1 - 2 * slope) / span**2
            sample.append((p0 + t * (v0 + t * (a + t * b)), v0 + t * (2 * a + 3 * t * b)))
        return sample


class GripperController(Controller):
    def __init__(self, parameters, joints, results):
        super().__init__([joints[parameters["joint"]]], results)
        defaults = {"goal_tolerance": 0.01, "stall_velocity_threshold": 0.001, "stall_timeout": 1.0}
        self._parameters = defaults | parameters

    def submit(self, goal, time, position):
        self._goal, self._target, self._last_movement = goal, [position], time

    def update(self, time, period):
        [joint], parameters = self.joints, self._parameters
        [joint.command] = self._target
        if self._goal is None:
            return
        if abs(joint.error(joint.command)) < parameters["goal_tolerance"]:
            self._end("succeeded")
        elif abs(joint.velocity) > parameters["stall_velocity_threshold"]:
            self._last_movement = time
        elif time - self._last_movement > parameters["stall_timeout"]:
            self._end("succeeded" if parameters.get("allow_stalling") else "aborted")


TYPES = {
    "joint_trajectory_controller/JointTrajectoryController": TrajectoryController,
    "parallel_gripper_action_controller/GripperActionController": GripperController,
}
