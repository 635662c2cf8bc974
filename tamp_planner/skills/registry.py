"""The skills by name. Users add theirs with `register_skill`, or as entry points of the group `tamp_planner.skills`."""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import lru_cache
from importlib.metadata import EntryPoint, entry_points
from typing import Any, TypeAlias

from tamp_planner.model.names import fold, resolve
from tamp_planner.model.task import Task
from tamp_planner.sampling.samplers import Samplers
from tamp_planner.skills.look import Look
from tamp_planner.skills.open_and_close import Close, Open
from tamp_planner.skills.pick import Pick
from tamp_planner.skills.place import Place
from tamp_planner.skills.pour import Pour
from tamp_planner.skills.skill import Skill
from tamp_planner.symbolic.lifted import skills_called

SkillFactory: TypeAlias = Callable[[Samplers], Skill[Any]]

BUILT_IN: dict[str, SkillFactory] = {
    "pick": Pick,
    "place": Place,
    "open": Open,
    "close": Close,
    "look": Look,
    "pour": Pour,
}
_SKILLS: dict[str, SkillFactory] = {}


def register_skill(name: str, factory: SkillFactory) -> None:
    """Let a task's `skills` call `name`. `factory` is usually a subclass of `Skill`."""
    _SKILLS[fold(name)] = factory


def skill_named(name: str) -> SkillFactory:
    """A registered skill comes before an installed one, and that before a built-in one."""
    points = installed(tuple(sys.path))
    name = fold(resolve(name, [*BUILT_IN, *points, *_SKILLS], "skill"))
    return _SKILLS.get(name) or (points[name].load() if name in points else BUILT_IN[name])


def skills_of(task: Task) -> dict[str, SkillFactory]:
    """The built-in and the registered skills, and those installed ones that the task calls."""
    called = (name for name in sorted(skills_called(task)) if name in installed(tuple(sys.path)))
    return BUILT_IN | _SKILLS | {name: skill_named(name) for name in called}


@lru_cache(maxsize=1)
def installed(path: tuple[str, ...]) -> dict[str, EntryPoint]:
    """It reads every package's metadata, so it does that once for one `sys.path`."""
    return {fold(point.name): point for point in entry_points(group="tamp_planner.skills")}
