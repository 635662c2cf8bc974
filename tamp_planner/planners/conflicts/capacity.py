"""How much a surface holds, told to the symbolic search as nogoods."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence

from tamp_planner.model.scene import Scene
from tamp_planner.symbolic.manipulation import footprint
from tamp_planner.symbolic.task import Nogood, SymbolicTask

MOST_NOGOODS = 400
CRAMMED = 4.0  # a surface of under this many times its bodies' footprints may well be full
NO_SMALLER = 0.99  # the share of an area that counts as all of it


def room(scene: Scene, surface: str, bodies: Sequence[str]) -> float:
    """How many times the bodies' footprints the surface is. A seat has room for one."""
    if surface in scene.bodies and scene.bodies[surface].seat is not None:
        return 1 / len(bodies)
    return footprint(scene, surface) / sum(footprint(scene, body) for body in bodies)


def full_surface_nogoods(
    task: SymbolicTask, scene: Scene, surface: str, occupants: Sequence[str], newcomer: str
) -> list[Nogood]:
    """These occupants left no room for the newcomer: forbid that, and the same with any bodies that are no smaller."""
    if room(scene, surface, [newcomer, *occupants]) > CRAMMED:
        return []
    placing = {
        action.index: call.args[0]
        for action in task.actions
        for call in action.skills
        if call.destination and call.destination.surface == surface and not call.destination.pose
    }
    areas = {body: footprint(scene, body) for body in [*placing.values(), *occupants]}
    least = sorted(NO_SMALLER * areas[body] for body in occupants)
    placing = {index: body for index, body in placing.items() if areas[body] >= NO_SMALLER * areas[newcomer]}
    candidates = [body for body in areas if areas[body] >= least[0] and task.mask([("on", body, surface)])]
    if len(placing) * math.comb(len(candidates), len(least)) > MOST_NOGOODS:
        candidates, placing = list(occupants), dict(itertools.islice(placing.items(), MOST_NOGOODS))
    return [
        Nogood(index, task.mask(("on", body, surface) for body in group))
        for group in itertools.combinations(candidates, len(least))
        if all(area >= bound for area, bound in zip(sorted(areas[body] for body in group), least, strict=True))
        for index, placed in placing.items()
        if placed not in group
    ]
