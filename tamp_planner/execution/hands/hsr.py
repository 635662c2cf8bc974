"""The HSR's hand, which grasps by torque through Toyota's `grasp` action wherever that is served.

A position goal past the object would wind the motor up to its current limit, and the next opening would be too wide.
"""

from __future__ import annotations

from tamp_planner.execution.hands.fingers import Fingers


class HsrFingers(Fingers):
    def _close(self, planned: float) -> tuple[float, float]:
        stroke = self._motions.grasp_by_force(self.gripper)
        return super()._close(planned) if stroke is None else (stroke.position, self.gripper.closed)

    def _tighten(self) -> float:
        return self._close(self.gripper.closed)[0]
