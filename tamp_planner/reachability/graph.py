"""The graph itself (section IV-A of the paper): validated nodes, and edges that are checked only when used."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
from scipy.spatial import KDTree

from tamp_planner.geometry.kernels.records import FREE
from tamp_planner.geometry.support import bounds
from tamp_planner.model.pose import Array
from tamp_planner.reachability.nodes import Nodes, sampling_box, validated
from tamp_planner.reachability.settings import GraphSettings
from tamp_planner.reachability.surroundings import Surroundings

Pair: TypeAlias = tuple[int, int]  # the lower node first

TRIES = 3  # of inverse kinematics, for a sampled position
SAMPLING_ROUNDS = 12
SHADOW = 0.5  # m: a body keeps nodes from about this far around it


def pair(one: int, other: int) -> Pair:
    return (one, other) if one < other else (other, one)


class Graph:
    """`edges` has each living node's neighbours, with the costs. A node is known by its row in `nodes`.

    `checked` edges are free. `blocked` ones are out of `edges` for as long as the body that they name is there.
    """

    def __init__(self, surroundings: Surroundings, settings: GraphSettings, rng: np.random.Generator):
        self.surroundings, self.settings, self.rng = surroundings, settings, rng
        self.nodes = Nodes(np.zeros((0, 3)), np.zeros((0, len(surroundings.context.start))), np.zeros(0))
        self.edges: dict[int, dict[int, float]] = {}
        self.checked: set[Pair] = set()
        self.blocked: dict[Pair, str] = {}
        self._box = sampling_box(surroundings.context)
        self._fill()

    @property
    def living(self) -> Array:
        return np.fromiter(self.edges, int, len(self.edges))

    @property
    def edge_count(self) -> int:
        return sum(map(len, self.edges.values())) // 2

    def costs_between(self, ones: Array, others: Array) -> Array:
        """Eq. 3 of the paper."""
        settings, (positions, configurations, costs) = self.settings, self.nodes
        distances = self.surroundings.context.space.distance(configurations[ones], configurations[others])
        return (
            settings.position_weight * np.linalg.norm(positions[ones] - positions[others], axis=-1)
            + settings.configuration_weight * distances
            + settings.node_weight * (costs[ones] + costs[others])
        )

    def add(self, nodes: Nodes) -> Array:
        """Join new nodes to their nearest neighbours, without looking for collisions."""
        new = len(self.nodes.costs) + np.arange(len(nodes.costs))
        self.nodes = Nodes(*(np.concatenate(columns) for columns in zip(self.nodes, nodes, strict=True)))
        self.edges |= {node: {} for node in new.tolist()}
        if len(new):
            living = self.living
            ranks = np.arange(1, min(self.settings.neighbours + 1, len(living)) + 1)
            nearest = living[KDTree(self.nodes.positions[living]).query(nodes.positions, ranks)[1]]
            self.join(np.repeat(new, len(ranks)), nearest.ravel())
        return new

    def join(self, ones: Array, others: Array) -> None:
        costs = self.costs_between(ones, others)
        for one, other, cost in zip(ones.tolist(), others.tolist(), costs.tolist(), strict=True):
            if one != other and pair(one, other) not in self.blocked:
                self.edges[one][other] = self.edges[other][one] = cost

    def drop(self, node: int) -> None:
        for other in self.edges.pop(node):
            del self.edges[other][node]

    def line(self, one: int, other: int) -> Array:
        return self.surroundings.context.space.unwound(self.nodes.configurations[[one, other]])

    def check(self, pairs: Iterable[Pair]) -> list[Pair]:
        """Check the edges that have not been, and remove and return those in collision."""
        checker, removed = self.surroundings.checker(), []
        for edge in [edge for edge in dict.fromkeys(pairs) if edge not in self.checked]:
            if (fault := checker.path_fault(self.line(*edge))) == FREE:
                self.checked.add(edge)
            else:
                self.blocked[edge] = self.surroundings.name_of(fault)
                del self.edges[edge[0]][edge[1]], self.edges[edge[1]][edge[0]]
                removed.append(edge)
        return removed

    def follow(self, surroundings: Surroundings) -> None:
        """Drop the nodes that a change has buried, give back the edges it has freed, and sample the room it left."""
        before, self.surroundings = self.surroundings, surroundings
        old_box, self._box = self._box, sampling_box(surroundings.context)
        living = self.living
        for node in living[~surroundings.allows(self.nodes.configurations[living])].tolist():
            self.drop(node)
        if before.rules != surroundings.rules or not all(map(before.has, surroundings.bodies)):
            self.checked.clear()
        known = {edge: name for edge, name in self.blocked.items() if edge[0] in self.edges and edge[1] in self.edges}
        self.blocked = {
            e: name for e, name in known.items() if surroundings.has(name) and before.rules == surroundings.rules
        }
        self.join(*np.array(sorted(known.keys() - self.blocked.keys()), int).reshape(-1, 2).T)

        positions = self.rng.uniform(self._box[0], self._box[1], (self.settings.nodes, 3))
        fresh = ~_inside(positions, old_box)
        for name in sorted(before.bodies.keys() - surroundings.bodies.keys()):
            box = bounds(before.context.bodies[before.bodies[name]])
            fresh |= _inside(positions, box + np.array([[-SHADOW], [SHADOW]])) & self._far_from_nodes(positions)
        self.add(validated(surroundings, positions[fresh], TRIES, self.rng))
        self._fill()

    def _far_from_nodes(self, positions: Array) -> Array:
        """Farther than the mean spacing, so that a body that keeps moving does not crowd the graph."""
        spacing = (np.ptp(self._box, axis=0).prod() / self.settings.nodes) ** (1 / 3)
        return KDTree(self.nodes.positions[self.living]).query(positions)[0] > spacing

    def _fill(self) -> None:
        """Draw positions evenly until there are enough nodes, or it is clear that there is hardly room for any."""
        missing, found = self.settings.nodes - len(self.edges), []
        for attempt in range(SAMPLING_ROUNDS):
            if missing <= 0:
                break
            positions = self.rng.uniform(
                self._box[0], self._box[1], (min(missing * 2**attempt + 8, 2 * self.settings.nodes), 3)
            )
            nodes = validated(self.surroundings, positions, TRIES, self.rng)
            found.append(nodes.rows(self.rng.permutation(len(nodes.costs))[:missing]))
            missing -= len(found[-1].costs)
        if found:
            self.add(Nodes(*map(np.concatenate, zip(*found, strict=True))))


def _inside(positions: Array, box: Array) -> Array:
    return ((positions >= box[0]) & (positions <= box[1])).all(axis=1)
