"""What a planning scene must be told, for its objects to be where Gazebo has them."""

from __future__ import annotations

from collections.abc import Collection, Mapping

import numpy as np

from tamp_planner.model.pose import Pose
from tamp_planner.model.scene import Body
from tamp_planner.ros.gazebo.objects import model_names

MOVED = 2e-4  # m, or change in an entry of the rotation matrix; resting objects tremble by less


class Perception:
    """Until Gazebo has reported an object, it is where the task puts it."""

    def __init__(self, bodies: Collection[Body]):
        self._names = {model: name for name, model in model_names(body.name for body in bodies).items()}
        self._seen = {body.name: body.present_pose for body in bodies}
        self._told: dict[str, Pose] = {}
        self._attached: Collection[str] = ()
        self.unheard = {body.name for body in bodies if body.can_move}

    def see(self, model: str, pose: Pose) -> None:
        if (name := self._names.get(model)) is not None:
            self._seen[name] = pose
            self.unheard.discard(name)

    def news(self, in_world: Collection[str], attached: Collection[str]) -> dict[str, Pose]:
        """The poses of the objects that a scene lacks or has elsewhere. Call `confirm` once it has taken them.

        An attached object moves with its link, so it is left alone until it has been let go, and seen after that.
        """
        unsure, self._attached = {*attached, *self._attached}, attached
        for name in unsure:
            self._seen.pop(name, None)
            self._told.pop(name, None)
        return {
            name: pose
            for name, pose in self._seen.items()
            if name not in in_world or name not in self._told or np.abs(pose - self._told[name]).max() > MOVED
        }

    def confirm(self, news: Mapping[str, Pose]) -> None:
        self._told.update(news)
