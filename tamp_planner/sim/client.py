"""A PyBullet world of one's own."""

from __future__ import annotations

from functools import partial
from typing import Any, NamedTuple

from tamp_planner.geometry.bullet import pybullet
from tamp_planner.model.pose import Vector


class Touch(NamedTuple):
    """A point at which a link of one body meets another body, or comes nearest to it."""

    link: int
    other: int
    on_other: Vector
    normal: Vector  # of the other's surface
    distance: float
    force: float


class Client:
    """Every function of PyBullet, bound to this world."""

    def __init__(self) -> None:
        self._number = pybullet.connect(pybullet.DIRECT)

    def __getattr__(self, name: str) -> Any:
        function = partial(getattr(pybullet, name), physicsClientId=self._number)
        setattr(self, name, function)
        return function

    def contacts(self, body: int) -> list[Touch]:
        """As the last step left them."""
        return [_touch(point) for point in self.getContactPoints(body)]

    def within(self, distance: float, body: int, link: int, other: int) -> list[Touch]:
        return [_touch(point) for point in self.getClosestPoints(body, other, distance, link)]


def _touch(point: tuple[Any, ...]) -> Touch:
    _, _, other, link, _, _, on_other, normal, distance, force, *_ = point
    return Touch(link, other, on_other, normal, distance, force)
