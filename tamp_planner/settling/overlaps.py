"""Where bodies overlap, and the shifts that part them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from tamp_planner.geometry.bullet import MESH_MARGIN
from tamp_planner.geometry.mirror_pieces import Piece, contact
from tamp_planner.geometry.mirror_solids import Solid
from tamp_planner.model.pose import Array, Pose, rotation
from tamp_planner.model.scene import Body
from tamp_planner.model.shapes import Mesh
from tamp_planner.settling.survey import Survey

TOUCHING = 0.0015  # m of overlap that are left as they are
EXACT = 0.0001  # m: a gap so small is no accident
HOPELESS = 0.004  # m: a body that is deeper in another cannot be moved, whatever the uncertainty
SIDEWAYS = 0.5  # the largest upward part of a normal along which a level push is about the shortest
_COMPASS = rotation((0, 0, 1), np.arange(32) * np.pi / 16)[:, :3, 0]


class Overlap(NamedTuple):
    """Of a piece of one body with a piece of `other`. A negative depth is a gap."""

    other: Body
    depth: float
    normal: Array  # the way out for the first body
    pieces: tuple[tuple[Piece, Pose], tuple[Piece, Pose]]

    def level_way_out(self) -> Array:
        """The shortest level shift of the first body that parts the pieces."""
        (one, one_pose), (other, other_pose) = self.pieces
        across = self.normal * (1, 1, 0)
        if abs(self.normal[2]) < SIDEWAYS or other.concave:
            return across * self.depth / float(across @ across) if across.any() else np.array([math.inf, 0, 0])
        sides = np.hstack([(one_pose @ one.pose)[:3, :3], (other_pose @ other.pose)[:3, :3]]).T * (1, 1, 0)
        sides = sides[np.linalg.norm(sides, axis=1) > SIDEWAYS]
        ways = np.vstack([_COMPASS, sides, -sides])
        ways /= np.linalg.norm(ways, axis=1, keepdims=True)
        lengths = one.extent(-ways @ one_pose[:3, :3]) + other.extent(ways @ other_pose[:3, :3])
        lengths += ways @ (other_pose[:3, 3] - one_pose[:3, 3]) - _margin(one) - _margin(other)
        return ways[lengths.argmin()] * lengths.min()


def overlaps(body: Body, others: Iterable[Body], beyond: float = TOUCHING) -> Iterator[Overlap]:
    """Those that are deeper than `beyond`."""
    slack = max(0.0, -beyond) + 1e-6
    for other in others:
        own, solid = Solid.where_it_stands(body), Solid.where_it_stands(other)
        for row, (low, high) in enumerate(zip(own.low, own.high, strict=True)):
            for other_row in solid.rows_meeting(low + beyond, high - beyond):
                one, two = own[row], solid[other_row]
                found = contact(*one, *two, slack)
                if found and (depth := -found.gap - _margin(one[0]) - _margin(two[0])) > beyond:
                    yield Overlap(other, depth, np.array(found.normal), (one, two))


def obstacles_to(survey: Survey, body: Body) -> list[Body]:
    """The neighbours that the body may be inside. Its box is shrunk, so that a support at its foot is none."""
    return [other for other in survey.near(body, -TOUCHING / 2) if not survey.may_touch(body, other)]


def is_propped(body: Body, others: Iterable[Body]) -> bool:
    """Whether it is touched exactly from below by two pieces, or a hollow one. One edge may be there by chance."""
    props = [one.pieces[1][0] for one in overlaps(body, others, -EXACT) if one.depth < EXACT and one.normal[2] > 0.2]
    return len(set(props)) > 1 or any(prop.concave for prop in props)


def beyond_uncertainty(survey: Survey, body: Body, fixed_only: bool = False) -> Overlap | None:
    """The body's deepest overlap, of those that no error of measurement explains."""
    others = [other for other in obstacles_to(survey, body) if not (fixed_only and other.can_move)]
    deep = (one for one in overlaps(body, others, HOPELESS) if one.depth > survey.play(body, one.other))
    return max(deep, key=lambda one: one.depth, default=None)


def _margin(piece: Piece) -> float:
    return MESH_MARGIN if isinstance(piece.shape, Mesh) and not piece.concave else 0.0
