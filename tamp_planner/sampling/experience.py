"""The grasps and keyframes that have worked in one call. In a tight spot few do, so they are tried again."""

from __future__ import annotations

from collections import defaultdict, deque
from weakref import WeakKeyDictionary

import numpy as np

from tamp_planner.geometry.mode import Attachment
from tamp_planner.model.pose import Array, Pose
from tamp_planner.model.robot import Arm
from tamp_planner.sampling.placements import Placement

GRASPS_KEPT, KEYS_KEPT = 3, 48
ALIKE = 0.2  # metres, with a turn counted at a fifth of a metre
_SCALES = (0.14, 0.14, 0.14, 1.0)


class Experience:
    """`attachments` has the latest grasps of each body by each arm."""

    def __init__(self) -> None:
        self.attachments: dict[tuple[int, Arm], deque[Attachment]] = defaultdict(lambda: deque(maxlen=GRASPS_KEPT))
        self.intended: WeakKeyDictionary[Attachment, Placement] = WeakKeyDictionary()  # what each was chosen for
        self._keys: dict[Arm, deque[tuple[Array, Array]]] = defaultdict(lambda: deque(maxlen=KEYS_KEPT))

    def note(self, attachment: Attachment, world_from_hand: Pose, key: Array) -> None:
        if attachment not in self.attachments[attachment.body, attachment.arm]:
            self.attachments[attachment.body, attachment.arm].append(attachment)
        self._keys[attachment.arm].append((_features(world_from_hand[None])[0], key))

    def keys_like(self, arm: Arm, targets: Pose) -> tuple[Array, Array]:
        """The rows of the targets that are much like one that has been reached, and the configuration for each."""
        if not self._keys[arm]:
            return np.zeros(0, int), np.zeros((0, 1))
        features, keys = map(np.array, zip(*self._keys[arm], strict=True))
        wanted = _features(targets)
        squared = (wanted**2).sum(axis=1)[:, None] - 2 * wanted @ features.T + (features**2).sum(axis=1)
        rows = np.flatnonzero(squared.min(axis=1) < ALIKE**2)
        return rows, keys[squared.argmin(axis=1)[rows]]


def _features(poses: Pose) -> Array:
    return (poses[:, :3] * _SCALES).reshape(-1, 12)
