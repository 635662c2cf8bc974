"""Franka's gripper node, which makes a grasp of every command that closes.

A grasp closes until it meets something. Unless that is within 5 mm of the commanded width, it fails and the fingers go
limp. A command that opens beyond the width measured at homing is aborted, and one for the present width does nothing.
"""

from __future__ import annotations

from tamp_planner.execution.hands.fingers import ASTRAY, UNHINDERED, Fingers
from tamp_planner.model.errors import ExecutionFailed

# In metres of one finger's joint, which is half the width.
INSIDE = 0.0005  # by which a grasp is commanded inside the surface, so that it counts as closing
BELOW_OPEN = (0.0002, 0.0009, 0.0018)  # tried in turn, for a hand that measured less than its nominal width


class FrankaFingers(Fingers):
    def _travel(self, position: float) -> float:
        if position < self.position:  # this is a grasp of nothing, so it may close all the way
            reached = self._motions.grip(self.gripper, position).position
            if self.wider(position, reached) < UNHINDERED:
                return reached
        before = self.position
        for command in dict.fromkeys(min(position, self.gripper.open - margin) for margin in BELOW_OPEN):
            if command <= before:
                break
            stroke = self._motions.grip(self.gripper, command)
            if stroke.succeeded or self.wider(stroke.position, before) > UNHINDERED:  # else it was refused
                break
        return self.position

    def _close(self, planned: float) -> tuple[float, float]:
        closed = self.gripper.closed
        stroke = self._motions.grip(self.gripper, max(closed, min(planned, self.position) - INSIDE))
        on_the_body = self.wider(stroke.position, closed) > UNHINDERED and self._near(stroke.position, planned)
        if on_the_body and not stroke.succeeded:  # it is a little wider or narrower than the scene says
            stroke = self._motions.grip(self.gripper, max(closed, stroke.position - INSIDE))
            if not stroke.succeeded:
                raise ExecutionFailed(f"the gripper failed to grasp at {stroke.position:.3f}, so it would hold nothing")
        return stroke.position, closed

    def _near(self, one: float, other: float) -> bool:
        return abs(self.wider(one, other)) <= ASTRAY

    def _tighten(self) -> float:
        """The fingers press on by themselves. Another command could fail, and so drop the load."""
        return self.position
