"""The choices and motions of an action, which may call several skills in a row."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain, islice
from typing import Any

import numpy as np

from tamp_planner.geometry.mode import Mode
from tamp_planner.model.pose import Array
from tamp_planner.motion.path import PathSegment, as_travel
from tamp_planner.motion.travel import ROUNDS, Route, travel
from tamp_planner.sampling.choice import Cause, Choice, Choices, Refusal
from tamp_planner.sampling.samplers import Samplers
from tamp_planner.skills.registry import skill_named, skills_of
from tamp_planner.skills.skill import Skill, Transition
from tamp_planner.symbolic.task import GroundAction

CALLS_FORESEEN = 60


class SkillRunner:
    """Every method but `outcome` raises a `Refusal` when its try fails."""

    def __init__(self, samplers: Samplers, actions: Sequence[GroundAction]):
        self.context, known = samplers.context, skills_of(samplers.context.task)
        names = sorted({call.skill for action in actions for call in action.skills})
        self.skills: dict[str, Skill[Any]] = {name: (known.get(name) or skill_named(name))(samplers) for name in names}

    def choose(
        self, mode: Mode, action: GroundAction, later: Sequence[GroundAction] = (), near: Array | None = None
    ) -> Choices:
        near = self.context.start if near is None else near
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
                segments = (*whole.segments, *as_travel(self.travel(mode, whole.exit, part.entry)), *part.segments)
                whole = Transition(whole.entry, whole.key, part.exit, segments)
            mode = skill.outcome(mode, choice)
        assert whole, "the action moves nothing"
        return whole

    def travel(
        self, mode: Mode, start: Array, goal: Array, rounds: int = ROUNDS, route: Route | None = None
    ) -> tuple[PathSegment, ...]:
        blame = np.zeros(len(self.context.bodies), np.int64)
        segments = travel(self.context, mode, start, goal, rounds, blame, route)
        if segments is None:
            raise Refusal(Cause.NO_PATH, *self.context.most_blamed(blame))
        return tuple(segments)
