"""Carrying out an action, which may call several skills in a row."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain, islice
from typing import Any

import numpy as np

from tamp_planner.geometry.mode import Mode
from tamp_planner.model.pose import Array
from tamp_planner.motion.path import Leg
from tamp_planner.motion.travel import ROUNDS, Route, travel
from tamp_planner.motion.workspace import Workspace
from tamp_planner.planners.states import Choices
from tamp_planner.skills.registry import skill_named
from tamp_planner.skills.skill import Cause, Choice, Refusal, Skill, Transition
from tamp_planner.symbolic.task import GroundAction

CALLS_FORESEEN = 60
MOST_BLAMED = 5


class Performer:
    """Every method but `outcome` raises a `Refusal` when its try fails."""

    def __init__(self, workspace: Workspace, actions: Sequence[GroundAction]):
        self.workspace = workspace
        names = {call.skill for action in actions for call in action.skills}
        self.skills: dict[str, Skill[Any]] = {name: skill_named(name)(workspace) for name in sorted(names)}

    def choose(
        self, mode: Mode, action: GroundAction, later: Sequence[GroundAction] = (), near: Array | None = None
    ) -> Choices:
        near = self.workspace.start if near is None else near
        calls = [*action.skills, *islice(chain.from_iterable(other.skills for other in later), CALLS_FORESEEN)]
        choices: list[Choice] = []
        for index, call in enumerate(action.skills):
            if index:
                mode = self.skills[calls[index - 1].skill].outcome(mode, choices[-1])
            choices.append(self.skills[call.skill].choose(mode, call, calls[index + 1 :], near))
        return tuple(choices)

    def outcome(self, mode: Mode, action: GroundAction, choices: Choices) -> Mode:
        for call, choice in zip(action.skills, choices, strict=True):
            mode = self.skills[call.skill].outcome(mode, choice)
        return mode

    def transition(
        self, mode: Mode, action: GroundAction, choices: Choices, near: Array, keys: Array | None = None
    ) -> Transition:
        """`keys` are for the action's first skill."""
        whole: Transition | None = None
        for call, choice in zip(action.skills, choices, strict=True):
            skill = self.skills[call.skill]
            if whole is None:
                whole = skill.transition(mode, choice, near, keys)
            else:
                part = skill.transition(mode, choice, whole.exit)
                legs = (*whole.legs, *self.travel(mode, whole.exit, part.entry), *part.legs)
                whole = Transition(whole.entry, whole.key, part.exit, legs)
            mode = skill.outcome(mode, choice)
        assert whole, "the action moves nothing"
        return whole

    def travel(
        self, mode: Mode, start: Array, goal: Array, rounds: int = ROUNDS, route: Route | None = None
    ) -> tuple[Leg, ...]:
        blame = np.zeros(len(self.workspace.bodies), np.int64)
        legs = travel(self.workspace, mode, start, goal, rounds, blame, route)
        if legs is None:
            worst = [body for body in np.argsort(-blame)[:MOST_BLAMED] if blame[body]]
            raise Refusal(Cause.NO_PATH, *(self.workspace.bodies[body].name for body in worst))
        return tuple(legs)
