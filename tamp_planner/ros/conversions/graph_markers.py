"""RViz markers of a reachability graph."""

from __future__ import annotations

from collections.abc import Iterable

from geometry_msgs.msg import Point, Vector3
from std_msgs.msg import ColorRGBA, Header
from visualization_msgs.msg import Marker, MarkerArray

from tamp_planner.reachability.graph import Graph, Pair

MOST_POINTS = 20_000  # of one marker


def graph_markers(graph: Graph, frame: str) -> MarkerArray:
    """The nodes at their tool positions, and the edges: unchecked, free and blocked."""
    edges = [(one, other) for one, others in graph.edges.items() for other in others if one < other]

    def marker(name: str, kind: int, nodes: Iterable[int], size: float, color: tuple[float, ...]) -> Marker:
        positions = graph.nodes.positions[list(nodes)[:MOST_POINTS]].tolist()
        return Marker(
            header=Header(frame_id=frame),
            ns=name,
            type=kind,
            action=Marker.ADD if positions else Marker.DELETE,
            scale=Vector3(x=size, y=size, z=size),
            color=ColorRGBA(**dict(zip("rgba", color, strict=True))),
            points=[Point(x=x, y=y, z=z) for x, y, z in positions],
        )

    def lines(name: str, pairs: Iterable[Pair], color: tuple[float, ...]) -> Marker:
        return marker(name, Marker.LINE_LIST, (node for pair in pairs for node in pair), 0.004, color)

    return MarkerArray(
        markers=[
            marker("nodes", Marker.SPHERE_LIST, graph.edges, 0.03, (0.1, 0.4, 1.0, 1.0)),
            lines("unchecked", (edge for edge in edges if edge not in graph.checked), (0.7, 0.7, 0.7, 0.25)),
            lines("free", (edge for edge in edges if edge in graph.checked), (0.2, 0.7, 0.3, 1.0)),
            lines("blocked", graph.blocked, (1.0, 0.1, 0.1, 0.6)),
        ]
    )
