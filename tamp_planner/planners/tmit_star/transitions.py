"""Sampling a state that satisfies an action's precondition, and linking the next mode by it."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import numpy as np

from tamp_planner.geometry.mode import Mode
from tamp_planner.model.pose import Array
from tamp_planner.planners.tmit_star.modes import Link, MultimodalSpace, Stage
from tamp_planner.planners.tmit_star.preconditions import AtGrasp, AtPose, OnSurface, Precondition
from tamp_planner.planners.tmit_star.projection import KeyframeCost, Keyframes, Projector
from tamp_planner.planners.tmit_star.settings import Settings
from tamp_planner.sampling.choice import Choice, Choices, Refusal
from tamp_planner.sampling.grasps import Grasp
from tamp_planner.sampling.placements import Placement
from tamp_planner.skills.skill import Skill
from tamp_planner.symbolic.task import GroundAction

DESCENT = np.array([0.5, 0.35, 0.2, 0.1, 0.05])  # step lengths
THE_END = np.zeros(0)  # as the configuration that comes next, when none does
SATISFIED = 2e-4  # the distance that inverse kinematics may leave
BESIDE = 0.002  # m that a placed body keeps from others
TOWARDS_HOME = 0.3  # the weight of a posture, where the next one is not known
LOCAL_SHARES = (0.2, 1.0)  # of those lengths, in a local descent


class TransitionSampler:
    """Each method is one attempt at a stage from where `arrival` leaves the robot, and gives None if it fails."""

    def __init__(self, space: MultimodalSpace, settings: Settings):
        self._space, self._problem, self._context = space, space.problem, space.problem.context
        self._settings, self._home = settings, self._context.space.array(self._context.robot.home)

    def draw(self, arrival: Link, stage: Stage, later: list[GroundAction], onward: Array | None = None) -> Link | None:
        """With a new grasp, placement or the like. Told the configuration `onward`, it looks for a cheap state."""
        problem, state = self._problem, self._space.state_at(arrival, stage)
        choices = problem.choose(state.symbolic, state.mode, stage.action, later, state.configuration)
        if choices is None:
            return None
        precondition = self._at_choice(state.mode, stage, choices)
        projector, objective = self._projector(state.mode, stage, precondition), self._detour(arrival, onward)
        tidy = self._space.metric.others_folded(state.configuration, precondition.arm)
        seeds = np.array([tidy, tidy, state.configuration])
        hint, finger = choices[0].hint, self._context.space.fingers[precondition.arm]
        joints = self._context.solvers[precondition.arm].joints
        seeds[1, joints], seeds[:, finger] = hint[joints], hint[finger]
        keys = projector.project(np.vstack([seeds, projector.samples(seeds[0], self._settings.batch_size)]), objective)
        keys = keys if onward is None else projector.descend(keys, objective, DESCENT)
        if link := self._link(arrival, stage, choices, keys.configurations):
            return link
        # The skill's own search for a state is wider, and it is its failure that is worth studying.
        transition = problem.transition(state, stage.action, choices)
        return self._space.link(arrival.after, stage, choices, transition) if transition else None

    def repeat(self, arrival: Link, stage: Stage, model: Link, onward: Array | None) -> Link | None:
        """As the model link does it, which may be in another mode."""
        node, key = arrival.after, model.transition.key
        if model.before is node and model.stage == stage:
            return model
        precondition = self._at_choice(node.mode, stage, model.choices)
        if precondition.distance(self._context.solvers[precondition.arm].hand_poses(key[None]))[0] < SATISFIED:
            return self._link(arrival, stage, model.choices, key[None])
        held_otherwise = node.mode.attachments != model.before.mode.attachments
        return self.improve(arrival, stage, model, onward, loosely=held_otherwise)

    def improve(
        self, arrival: Link, stage: Stage, model: Link, onward: Array | None, loosely: bool, locally: bool = True
    ) -> Link | None:
        """With a cheaper state than the model's. Taken `loosely`, its grasp or placement may change too.

        Unless it looks `locally`, it starts from uniform samples, which may lead into another valley.
        """
        mode, key, rng = arrival.after.mode, model.transition.key, self._context.rng
        precondition = (loosely and self._around_choice(mode, model.choices[0])) or self._at_choice(
            mode, stage, model.choices
        )
        projector, objective = self._projector(mode, stage, precondition), self._detour(arrival, onward, model)
        if model.before is arrival.after:
            projector.keep_clearance_of(key)
        tidy = self._space.metric.others_folded(key, precondition.arm)
        keys = projector.project(np.unique([key, tidy], axis=0), objective) if locally else None
        if keys is None or not len(keys.costs):
            keys = projector.project(projector.samples(tidy, 2 * self._settings.batch_size), objective)
        keys = projector.descend(keys, objective, DESCENT * rng.uniform(*LOCAL_SHARES) ** locally)
        if not len(keys.costs):
            return None
        return self._link_one_of(arrival, stage, model.choices, precondition, keys)

    def _link_one_of(
        self, arrival: Link, stage: Stage, choices: Choices, precondition: Precondition, keys: Keyframes
    ) -> Link | None:
        """The cheapest state may leave no way in, so one from farther up the slope gets a try too."""
        for row in dict.fromkeys([0, int(len(keys.costs) * self._context.rng.random() ** 2)]):
            key = keys.configurations[row]
            if link := self._link(arrival, stage, (precondition.choice(key, keys.hands[row]), *choices[1:]), key[None]):
                return link
        return None

    def _link(self, arrival: Link, stage: Stage, choices: Choices, keys: Array) -> Link | None:
        node = arrival.after
        with suppress(Refusal):
            if len(keys) and self._has_room(node.mode, choices[0]):
                transition = self._problem.runner.transition(
                    node.mode, stage.action, choices, arrival.transition.exit, keys
                )
                return self._space.link(node, stage, choices, transition)
        return None

    def _has_room(self, mode: Mode, choice: Choice) -> bool:
        """A placement may have been chosen when other bodies stood elsewhere, and its motion would let them touch."""
        if not isinstance(choice, Placement) or choice.carrier is None:
            return True
        placements = self._problem.samplers.placements
        return bool(placements.stands_clear(mode, choice.body, placements.world_pose(mode, choice)[None], BESIDE)[0])

    def _skill(self, stage: Stage) -> Skill[Any]:
        """The first that the stage's action calls. Any others follow from where it ends."""
        return self._problem.runner.skills[stage.action.skills[0].skill]

    def _at_choice(self, mode: Mode, stage: Stage, choices: Choices) -> Precondition:
        return AtPose(*self._skill(stage).target(mode, choices[0]), choices[0])

    def _around_choice(self, mode: Mode, choice: Choice) -> Precondition | None:
        if isinstance(choice, Placement):
            return OnSurface.around(self._problem.samplers, mode, choice)
        return AtGrasp(self._problem.samplers, mode, choice) if isinstance(choice, Grasp) else None

    def _projector(self, mode: Mode, stage: Stage, precondition: Precondition) -> Projector:
        index = self._context.index
        handled = [index[name] for name in stage.action.skills[0].args[:1] if name in index]
        handled += [held.body for held in mode.attachments]
        return Projector(self._context, mode, handled, precondition, self._settings.connection_radius)

    def _detour(self, arrival: Link, onward: Array | None, model: Link | None = None) -> KeyframeCost:
        """The ideal cost of going by a key state. The ways in and out are taken to be like the model's."""
        metric, here = self._space.metric, arrival.transition.exit
        way_in, way_out = (
            (end - model.transition.key for end in (model.transition.entry, model.transition.exit))
            if model
            else (0.0, 0.0)
        )

        def cost(keys: Array) -> Array:
            there = metric.between(here, keys + way_in)
            if onward is not None:
                return there + (metric.between(keys + way_out, onward) if len(onward) else 0.0)
            return there + (metric.reach(keys) if metric.mobile else TOWARDS_HOME * metric.between(keys, self._home))

        return cost
