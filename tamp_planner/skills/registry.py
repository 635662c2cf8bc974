"""The skills by name. Users add theirs with `register_skill`, or as entry points of the group `tamp_planner.skills`."""

from __future__ import annotations

from collections.abc import Callable
from importlib.metadata import entry_points
from typing import Any, TypeAlias

from tamp_planner.model.names import fold, resolve
from tamp_planner.motion.context import PlanningContext
from tamp_planner.skills.look import Look
from tamp_planner.skills.open_and_close import OpenOrClose
from tamp_planner.skills.pick_and_place import Pick, Place
from tamp_planner.skills.skill import Skill

SkillFactory: TypeAlias = Callable[[PlanningContext], Skill[Any]]

_SKILLS: dict[str, SkillFactory] = {
    "pick": Pick,
    "place": Place,
    "open": OpenOrClose,
    "close": OpenOrClose,
    "look": Look,
}


def register_skill(name: str, factory: SkillFactory) -> None:
    """Let a task's `skills` call `name`. `factory` is usually a subclass of `Skill`."""
    _SKILLS[fold(name)] = factory


def skill_named(name: str) -> SkillFactory:
    if fold(name) in _SKILLS:
        return _SKILLS[fold(name)]
    installed = {point.name: point for point in entry_points(group="tamp_planner.skills")}
    factory: SkillFactory = installed[resolve(name, [*_SKILLS, *installed], "skill")].load()
    return factory
