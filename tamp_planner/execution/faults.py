"""The kinds of fault that stop the robot. Only a `Recoverable` one, or stale state, lets it start again by itself."""

from __future__ import annotations

from tamp_planner.model.errors import ExecutionFailed


class TakenOver(ExecutionFailed):
    """Someone else stopped the robot, commanded it or moved it."""


class FellShort(ExecutionFailed):
    """A motion did not go as sent. The robot may have jammed, or someone may have stopped it unseen."""


class Recoverable(ExecutionFailed):
    """We stopped the robot ourselves, for a cause that we know."""


class Pause(Recoverable):
    """A precaution: the plan may well still work."""


class SceneChanged(Pause):
    """Something changed near the rest of a motion."""


class SeenOff(Pause):
    """A body, or the robot itself, is a little way from where the plan has it."""


class Looking(Pause):
    """The hand is near its target, and the target's pose is stale."""


class LateStart(Pause):
    """A controller took up its goal after the common start."""


class Drifted(Recoverable):
    """A joint that was not being moved is a little off, as when odometry jumps."""


class MissedGrasp(Recoverable):
    """The hand closed on nothing."""


class ObstructedGrasp(MissedGrasp):
    """The hand closed on something other than what the plan expects."""


class Slipping(Recoverable):
    """The hand reads as if its load had gone. That is a suspicion until it is confirmed."""
