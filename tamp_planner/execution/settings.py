"""How carefully a plan is run. The node declares one parameter for each field."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from typing import Any

from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.robot import BASE_JOINTS, Joint


def _setting(default: float, low: float, high: float, description: str) -> Any:
    return field(default=default, metadata={"range": (low, high), "description": description})


@dataclass(frozen=True)
class Settings:
    speed: float = _setting(0.3, 0.01, 1.0, "Fraction of the planned speed at which the robot moves")
    max_recoveries: int = _setting(5, 0, 100, "Retries and replans that one goal may use before it gives up")
    start_tolerance: float = _setting(
        0.01, 0.001, 0.2, "How far a joint may be from where a motion begins or ends (m or rad)"
    )
    path_tolerance: float = _setting(0.02, 0.001, 1.0, "How far a sliding joint may leave its path (m)")
    path_angle_tolerance: float = _setting(0.05, 0.001, 1.0, "How far a turning joint may leave its path (rad)")
    max_lag: float = _setting(1.0, 0.1, 30.0, "How long the whole robot may trail its trajectory (s)")
    start_delay: float = _setting(0.2, 0.01, 5.0, "Notice given to controllers that must start together (s)")
    timeout: float = _setting(4.0, 0.1, 120.0, "How long to wait for a controller's answer or for joint states (s)")
    scene_tolerance: float = _setting(0.004, 0.0, 0.1, "How far an object may seem to move and count as still (m)")
    settle_time: float = _setting(0.6, 0.0, 30.0, "Time that perception gets to catch up after a stop (s)")
    squeeze: float = _setting(
        0.25, 0.0, 1.0, "How far past an object's surface the fingers are sent, as a fraction of their travel"
    )
    base_tolerance: float = _setting(0.05, 0.001, 1.0, "How far a base may leave a trajectory that it follows (m)")
    base_angle_tolerance: float = _setting(0.1, 0.001, 1.0, "How far such a base may turn from it (rad)")
    back_off: float = _setting(0.03, 0.0, 0.2, "How far a jammed robot goes back along its path (m)")
    object_memory: float = _setting(5.0, 0.0, 3600.0, "How long an object that has dropped out is believed to stay (s)")
    look_time: float = _setting(
        1.0, 0.0, 30.0, "How long to wait for a fresh pose of a target (s). 0: no looking at all"
    )

    def tolerance(self, joint: Joint, as_base: bool = False) -> float:
        """How far a joint may leave its path. `as_base` gives a base's joints the base's wider tolerances."""
        sliding = joint.kind == "prismatic"
        tolerance = self.path_tolerance if sliding else self.path_angle_tolerance
        if as_base and joint.name in BASE_JOINTS:
            return max(tolerance, self.base_tolerance if sliding else self.base_angle_tolerance)
        return tolerance

    def __post_init__(self) -> None:
        for setting in fields(self):
            value, (low, high) = getattr(self, setting.name), setting.metadata["range"]
            if not low <= value <= high:
                raise InvalidRequest(f"execution.{setting.name} is {value}, outside {low}..{high}")
