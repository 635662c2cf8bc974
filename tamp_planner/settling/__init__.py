"""Reading a scene as measured: within its uncertainty, whatever floats, sinks, leans or overlaps comes to rest."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from tamp_planner.model.scene import Body
from tamp_planner.model.task import Task
from tamp_planner.settling.adjustment import Adjustment
from tamp_planner.settling.bodies import settle_bodies
from tamp_planner.settling.cells import clear_cells
from tamp_planner.settling.places import settle_named_poses, settle_regions
from tamp_planner.settling.survey import Survey
from tamp_planner.skills.domain import lift_task, with_movables
from tamp_planner.symbolic.mentions import Mentions

__all__ = ["NOTE", "Adjustment", "Settled", "settle"]

NOTE = "adjusted within the uncertainty: "
MOST_LISTED = 6


@dataclass(frozen=True, eq=False)
class Settled:
    task: Task
    adjustments: Sequence[Adjustment]

    @property
    def note(self) -> str:
        """The largest adjustments in one line, or nothing if there are none."""
        largest = sorted(self.adjustments, key=lambda one: -one.size)[:MOST_LISTED]
        more = [f"and {len(self.adjustments) - len(largest)} more"] * (len(self.adjustments) > len(largest))
        return NOTE + "; ".join([*map(str, largest), *more]) if largest else ""


def settle(task: Task, vacated: Iterable[Body] = ()) -> Settled:
    """The task as planning, the plan check, execution, the simulator and the viewer all see it.

    Movable bodies are decided first, as by `with_movables`, which raises InvalidRequest for a faulty goal. Only what
    the task can handle, and what bears or touches that, is moved; other obstacles stay as measured. A scene that is at
    rest keeps every pose, so settling twice changes nothing. Errors beyond the uncertainty are left as they are.

    `vacated` are bodies where they stood earlier, of which an octomap may still hold the cells.
    """
    task = with_movables(task)
    survey = Survey(task)
    movables = [body.name for body in survey.bodies.values() if body.movable]
    mentions = Mentions(lift_task(task)) if movables else None
    places = {name: mentions.places_for(name) for name in movables} if mentions else {}
    adjustments = settle_bodies(survey, places)
    regions, of_regions = settle_regions(survey)
    poses, of_poses = settle_named_poses(survey, places)
    of_cells = clear_cells(survey, vacated)
    scene = replace(task.scene, bodies=survey.bodies, regions=regions, poses=poses)
    return Settled(replace(task, scene=scene), (*adjustments, *of_regions, *of_poses, *of_cells))
