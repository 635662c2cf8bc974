"""The reachability tree of hybrid states, and the abstract tree of symbolic states that groups them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from tamp_planner.planners.core.states import Edge, State
from tamp_planner.symbolic.task import GroundAction, SymbolicTask


@dataclass(frozen=True, eq=False)
class HybridNode:
    """A hybrid state that the robot is known to reach, by `edges` from the start."""

    state: State
    edges: tuple[Edge, ...] = ()

    def child(self, edge: Edge) -> HybridNode:
        return HybridNode(edge.after, (*self.edges, edge))


@dataclass(eq=False)
class AbstractNode:
    symbolic: int
    children: dict[GroundAction, AbstractNode] = field(default_factory=dict)
    reached: list[HybridNode] = field(default_factory=list)
    visits: int = 0
    total_reward: float = 0.0

    @property
    def value(self) -> float:
        return self.total_reward / self.visits if self.visits else 0.0

    def along(self, actions: Iterable[GroundAction], task: SymbolicTask) -> list[AbstractNode]:
        """This node and those that the actions lead to, which are added if they are new."""
        nodes = [self]
        for action in actions:
            if action not in nodes[-1].children:
                nodes[-1].children[action] = AbstractNode(task.apply(nodes[-1].symbolic, action))
            nodes.append(nodes[-1].children[action])
        return nodes


def reward(nodes: Sequence[AbstractNode], rewards: Sequence[float]) -> None:
    average = sum(rewards) / len(rewards) if rewards else 0.0
    for node in nodes:
        node.visits += 1
        node.total_reward += average
