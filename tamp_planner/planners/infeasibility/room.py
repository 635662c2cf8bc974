"""Regions that are too small for what the goal puts in them."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from tamp_planner.geometry.extents import sides, upright_axis
from tamp_planner.geometry.relations import REGION_SLACK
from tamp_planner.geometry.support import RESTING_GAP, bounds
from tamp_planner.model.errors import NoRoom
from tamp_planner.model.pose import Array, rotation
from tamp_planner.model.scene import Body, Region
from tamp_planner.model.shapes import Cylinder
from tamp_planner.model.task import Atom
from tamp_planner.motion.context import PlanningContext
from tamp_planner.sampling.footprints import Footprint, footprints_of

YAW_STEP = math.pi / 360
SLICE = 2.5 * RESTING_GAP  # every body in a region that is tall enough fills its outline at this height
MOST_NAMED = 6


def too_small(context: PlanningContext, region: Region, body: Body) -> NoRoom | None:
    """If the body overhangs the region however it stands and is turned."""
    if _diagonal(body) <= min(region.size):
        return None
    ways = _footprints(context, body)
    if any(_may_fit(footprint, region) for footprint in ways):
        return None
    size = min((footprint.size for footprint in ways), key=math.prod)
    message = f"{body.name}, which covers {_in_mm(size)}, does not fit on {region.name}, which is {_in_mm(region.size)}"
    return NoRoom(message, [body.name, region.parent])


def check_shared_regions(context: PlanningContext, wanted: Iterable[Atom]) -> None:
    """Raise `NoRoom` if the bodies that must be in one region together cannot be."""
    scene, guests = context.scene, defaultdict(list)
    for atom in sorted(wanted):
        if atom[0] == "on" and atom[2] in scene.regions and scene.bodies[atom[1]].movable:
            guests[atom[2]].append(scene.bodies[atom[1]])
    for name, bodies in guests.items():
        region = scene.regions[name]
        cell = max(map(_diagonal, bodies))
        roomy = (region.size[0] // cell) * (region.size[1] // cell) >= len(bodies)
        if len(bodies) > 1 and not roomy and _overfull([_section(context, body) for body in bodies], region):
            names = [body.name for body in bodies]
            listed = ", ".join(names[:MOST_NAMED]) + f" and {len(names) - MOST_NAMED} more" * (len(names) > MOST_NAMED)
            message = f"{listed} do not fit together on {name}, which is {_in_mm(region.size)}"
            raise NoRoom(message, [*names, region.parent])


def ups_at_rest(context: PlanningContext, body: Body) -> list[Array]:
    """The directions of a body's frame that may point up once it is set down."""
    if body.upright and not body.stable_poses:
        return [context.obstacles.ups[context.index[body.name]]]
    return [footprint.plane_from_body[2, :3] for footprint in _footprints(context, body)]


def _footprints(context: PlanningContext, body: Body) -> list[Footprint]:
    return footprints_of(body, context.obstacles.ups[context.index[body.name]])


def _diagonal(body: Body) -> float:
    return math.dist(*bounds(body))


def _may_fit(footprint: Footprint, region: Region) -> bool:
    radius = footprint.radius
    if 2 * radius <= min(region.size):
        return True
    directions = rotation((0, 0, 1), np.arange(360) * YAW_STEP)[:, :2, 0]
    widths = np.ptp(footprint.outline @ directions.T, axis=0) - radius * YAW_STEP - 2 * REGION_SLACK
    return bool(((widths <= region.size[0]) & (np.roll(widths, 180) <= region.size[1])).any())


def _section(context: PlanningContext, body: Body) -> tuple[float, float]:
    """The area that a body surely fills just above its support, and the diameter of a disc within that."""
    least = (math.inf, math.inf)
    for up in ups_at_rest(context, body):
        largest = (0.0, 0.0)
        for part in body.parts:
            axis, extents = upright_axis(part, up), sides(part)
            if axis is not None and extents:
                height = ((part.pose[:3, 3] - body.outline) @ up).max()
                if abs(height - SLICE) + RESTING_GAP <= extents[axis] / 2:
                    width, length = sorted((extents[axis - 1], extents[axis - 2]))
                    share = math.pi / 4 if isinstance(part.shape, Cylinder) else 1.0
                    largest = max(largest, (share * width * length, width))
        least = min(least[0], largest[0]), min(least[1], largest[1])
    return least


def _overfull(sections: Sequence[tuple[float, float]], region: Region) -> bool:
    width, length = (side + 2 * REGION_SLACK for side in region.size)
    if sum(area for area, _ in sections) > width * length:
        return True
    discs = sorted((disc for _, disc in sections if disc), reverse=True)
    if len(discs) > 1 and math.hypot(width - (pair := sum(discs[:2]) / 2), length - pair) < pair:
        return True
    return any(count > _most_discs(width / disc, length / disc) + 1e-9 for count, disc in enumerate(discs, 1))


def _most_discs(width: float, length: float) -> float:
    """A bound on the discs of diameter 1 in a rectangle: Oler's, or that of a single file if it is narrow."""
    across, along = sorted((width - 1, length - 1))
    in_file = 1 + along / math.sqrt(1 - across**2) if abs(across) < 1 else math.inf
    return min(in_file, 2 / math.sqrt(3) * across * along + across + along + 1)


def _in_mm(size: Iterable[float]) -> str:
    return " x ".join(f"{1000 * side:.0f}" for side in size) + " mm"
