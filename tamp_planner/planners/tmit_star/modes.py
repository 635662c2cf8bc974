"""The multimodal space: the modes that have been reached, and the transitions that link them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tamp_planner.geometry.mode import Mode
from tamp_planner.motion.path import length_of
from tamp_planner.planners.core.problem import Problem
from tamp_planner.planners.core.states import State
from tamp_planner.planners.tmit_star.kernels.neighbours import ARRIVING, LEAVING
from tamp_planner.planners.tmit_star.metric import Metric
from tamp_planner.planners.tmit_star.roadmap import Roadmap
from tamp_planner.sampling.choice import Choices
from tamp_planner.skills.skill import Transition
from tamp_planner.symbolic.task import GroundAction

NO_PORT = -1


class Stage(NamedTuple):
    """An action that moves the robot, with those around it that move nothing and so can be taken anywhere."""

    before: tuple[GroundAction, ...]
    action: GroundAction
    after: tuple[GroundAction, ...] = ()  # only at the end of a plan

    @property
    def actions(self) -> tuple[GroundAction, ...]:
        return (*self.before, self.action, *self.after)


def stages_of(plan: Sequence[GroundAction]) -> tuple[Stage, ...]:
    stages, waiting = [], list[GroundAction]()
    for action in plan:
        if action.skills:
            stages.append(Stage(tuple(waiting), action))
        waiting = [] if action.skills else [*waiting, action]
    return (*stages[:-1], stages[-1]._replace(after=tuple(waiting))) if stages else ()


def actions_of(stages: Iterable[Stage]) -> list[GroundAction]:
    return [action for stage in stages for action in stage.actions]


@dataclass(eq=False)
class ModeNode:
    """A mode, in the paper's sense: the symbolic state with the poses of the bodies."""

    symbolic: int
    mode: Mode
    links: list[Link] = field(default_factory=list)
    attempts: Counter[Stage] = field(default_factory=Counter)
    roadmap: Roadmap | None = None  # made once a way to the goal leads through the mode


@dataclass(eq=False)
class Link:
    """A state that satisfies an action's precondition, with the action's motion from there into the next mode."""

    before: ModeNode
    stage: Stage
    choices: Choices
    transition: Transition
    after: ModeNode
    entry: int = NO_PORT  # in the roadmap before
    exit: int = NO_PORT  # in the roadmap after
    expiry: int = 0  # the batch after which it is pruned, unless the best route uses it

    @cached_property
    def cost(self) -> float:
        return length_of(self.transition.segments)


class MultimodalSpace:
    """A chain is a list of links that follow each other from `origin`, a link that leads into the start."""

    def __init__(self, problem: Problem):
        self.problem, self.metric = problem, Metric(problem.context.base)
        start = problem.start
        root = ModeNode(start.symbolic, start.mode)
        stay = Transition(start.configuration, start.configuration, start.configuration, ())
        self.origin = Link(root, Stage((), problem.symbolic.actions[0]), (), stay, root)
        self.nodes = {_identity(root.symbolic, root.mode): root}
        self.searched: dict[Link, None] = {}  # the links that have ports, which AIT* sees
        self.batch = 0

    def is_goal(self, node: ModeNode) -> bool:
        return self.problem.symbolic.is_goal(node.symbolic)

    def state_at(self, arrival: Link, stage: Stage) -> State:
        """Where the stage's moving action is taken from."""
        node = arrival.after
        return State(self._applied(node.symbolic, stage.before), node.mode, arrival.transition.exit)

    def link(self, before: ModeNode, stage: Stage, choices: Choices, transition: Transition) -> Link:
        """Add a link, and the mode that it reaches if that is new."""
        symbolic = self._applied(before.symbolic, stage.actions)
        mode = self.problem.outcome(before.mode, stage.action, choices)
        after = self.nodes.setdefault(_identity(symbolic, mode), ModeNode(symbolic, mode))
        before.links.append(Link(before, stage, choices, transition, after))
        return before.links[-1]

    def open_ports(self, arrival: Link, link: Link) -> Roadmap:
        """Let AIT* see the way from one link to the next."""
        node = link.before
        if node.roadmap is None:
            node.roadmap = Roadmap(self.problem.context, self.metric, node.mode, arrival.transition.exit)
        if arrival.exit == NO_PORT:
            arrival.exit = node.roadmap.add_port(arrival.transition.exit, LEAVING)
        if link.entry == NO_PORT:
            link.entry, self.searched[link] = node.roadmap.add_port(link.transition.entry, ARRIVING), None
        return node.roadmap

    def ideal_cost(self, chain: Sequence[Link]) -> float:
        """What the links would cost with nothing in the way between them."""
        exits = np.array([link.transition.exit for link in chain])
        entries = np.array([link.transition.entry for link in chain])
        return float(self.metric.between(exits[:-1], entries[1:]).sum()) + sum(link.cost for link in chain)

    def remove(self, links: Collection[Link]) -> None:
        """Remove links, and all that can be reached by no others."""
        reached, pending = {self.origin.after}, [self.origin.after]
        while pending:
            node = pending.pop()
            node.links = [link for link in node.links if link not in links]
            pending += {link.after for link in node.links} - reached
            reached.update(link.after for link in node.links)
        self.nodes = {identity: node for identity, node in self.nodes.items() if node in reached}
        for link in [link for link in self.searched if link in links or link.before not in reached]:
            del self.searched[link]
            for node, port in ((link.before, link.entry), (link.after, link.exit)):
                if node in reached and node.roadmap and port != NO_PORT:
                    node.roadmap.remove(np.arange(len(node.roadmap.points)) == port)

    def _applied(self, symbolic: int, actions: Iterable[GroundAction]) -> int:
        for action in actions:
            symbolic = self.problem.symbolic.apply(symbolic, action)
        return symbolic


def _identity(symbolic: int, mode: Mode) -> Hashable:
    return symbolic, mode.poses.tobytes(), mode.attachments
