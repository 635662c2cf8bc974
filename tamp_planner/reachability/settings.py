"""The graph's settings."""

from __future__ import annotations

from dataclasses import dataclass

from tamp_planner.model.errors import InvalidRequest

MOST_NODES, MOST_NEIGHBOURS = 50_000, 100


@dataclass(frozen=True)
class GraphSettings:
    nodes: int = 200  # the paper's N_node; a query adds its own
    neighbours: int = 10  # the paper's k
    position_weight: float = 1.0  # an edge's cost for a metre that the tool moves
    configuration_weight: float = 0.5  # for a unit of joint-space distance
    node_weight: float = 0.5  # for the costs of its two nodes

    def __post_init__(self) -> None:
        for name, most in (("nodes", MOST_NODES), ("neighbours", MOST_NEIGHBOURS)):
            if not 1 <= getattr(self, name) <= most:
                raise InvalidRequest(f"the graph's {name} must be from 1 to {most}, not {getattr(self, name)}")
