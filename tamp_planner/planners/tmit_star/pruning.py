"""Informed pruning: dropping what cannot be part of a route that is cheaper than the best."""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from tamp_planner.model.pose import Array
from tamp_planner.planners.tmit_star.modes import Link, MultimodalSpace
from tamp_planner.planners.tmit_star.routes import Route


def prune(space: MultimodalSpace, best: Route) -> None:
    """What has expired goes too: it could be of use, but has not been, and would slow every search."""
    links = [space.origin, *space.searched]
    bounds, used = _least_costs(space, links), set(best.chain)
    kept = {link for link, bound in zip(links, bounds, strict=True) if bound < best.cost and link.expiry > space.batch}
    space.remove({link for node in space.nodes.values() for link in node.links} - kept - used)
    for way in best.ways:
        roadmap, vertices = way.roadmap, way.roadmap.vertices
        vertices["landmark"][way.vertices] = True
        spare = vertices["alive"] & (vertices["expiry"] < np.inf)
        spare[way.vertices] = False
        useless = spare & (vertices["expiry"] <= space.batch)
        rivalled = any(way.link.before in (link.before, link.after) for link in kept - used)
        if not rivalled and len(rows := np.flatnonzero(spare & ~useless)):
            detours = sum(space.metric.between(roadmap.points[rows], end) for end in way.points[[0, -1]])
            useless[rows] = detours >= way.length
        if useless.any():
            roadmap.remove(useless)


def _least_costs(space: MultimodalSpace, links: list[Link]) -> Array:
    """For each link, the cost of the best route through it were nothing in the way. The first is the origin."""
    rows = {link: row for row, link in enumerate(links)}
    tails, heads = np.array([(rows[one], rows[other]) for one in links for other in one.after.links if other in rows]).T
    exits, entries = np.array([(link.transition.exit, link.transition.entry) for link in links]).swapaxes(0, 1)
    costs = space.metric.between(exits[tails], entries[heads]) + np.array([link.cost for link in links])[heads]
    graph = csr_matrix((costs + 1e-12, (tails, heads)), shape=(len(links), len(links)))
    goals = [rows[link] for link in links if space.is_goal(link.after)]
    return dijkstra(graph, indices=0) + dijkstra(graph.T, indices=goals, min_only=True)
