"""A reachability graph that follows the live scene."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable

import numpy as np

from tamp_planner.formats.robot_file import load_robot
from tamp_planner.model.errors import Cancelled
from tamp_planner.model.names import fold
from tamp_planner.motion.context import PlanningContext
from tamp_planner.reachability.library import Library
from tamp_planner.reachability.service import Reachability, warm_up
from tamp_planner.reachability.settings import GraphSettings
from tamp_planner.reachability.surroundings import Surroundings
from tamp_planner.ros.runtime.parameters import Parameters
from tamp_planner.ros.scene.live_world import LiveWorld, load_annotations
from tamp_planner.ros.scene.monitor import SceneMonitor

GLANCE = 0.5  # seconds to wait for the scene, for those who do not wait `scene_timeout`


class GraphKeeper:
    """For one thread, which must not be the one that runs the node's callbacks."""

    def __init__(
        self,
        monitor: SceneMonitor,
        parameters: Parameters,
        settings: GraphSettings,
        library: Library,
        closing: Callable[[], bool],
    ):
        self._monitor, self._parameters, self._closing = monitor, parameters, closing
        self._settings, self._library = settings, library
        self._annotations = load_annotations("", parameters)
        self._world: LiveWorld | None = None
        self._reachability: Reachability | None = None
        self._version, self._ignored = -1, frozenset[str]()
        self.is_warm = False

    def warm_up(self) -> None:
        try:
            warm_up(self._monitor.robot or load_robot("panda"))  # all robots share the kernels
        finally:
            self.is_warm = True

    def reset(self) -> None:
        if self._reachability:
            self._reachability.reset()

    def current(self, ignored: Iterable[str] | None = None, patient: bool = True) -> Reachability:
        """In the present scene, less the `ignored` objects: by default, those of the last query."""
        ignored = self._ignored if ignored is None else frozenset(map(fold, ignored))
        context = self._context(self._parameters.scene_timeout if patient else GLANCE)
        reachability = self._reachability
        if reachability and context is reachability.surroundings.context and ignored == self._ignored:
            return reachability
        surroundings = Surroundings(context, [name for name in context.index if fold(name) in ignored])
        self._reachability = reachability or Reachability(surroundings, self._settings, self._library)
        self._reachability.surroundings, self._ignored = surroundings, ignored
        return self._reachability

    def _context(self, wait: float) -> PlanningContext:
        """The last one, if the scene has not changed since."""
        monitor = self._monitor
        whole = monitor.feed.complete or not self._parameters.require_scene
        if self._world and self._reachability and whole and monitor.description.robot() in (monitor.robot, None):
            monitor.feed.require()
            version = self._world.scene_version
            if version == self._version:
                return self._reachability.surroundings.context
        else:
            self._world, _ = LiveWorld.wait_for(
                monitor, self._annotations, "", self._parameters, time.monotonic() + wait, self._closing
            )
            version = self._world.scene_version
        context = PlanningContext(self._world.observe(), np.random.default_rng(0), self._checkpoint)
        self._version = version
        return context

    def _checkpoint(self) -> None:
        if self._closing():
            raise Cancelled("the node is shutting down")
