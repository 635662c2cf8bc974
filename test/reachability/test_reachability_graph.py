"""The graph and its queries, in rooms whose shortest ways are known."""

from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from scipy.sparse import dok_matrix
from scipy.sparse.csgraph import dijkstra

from tamp_planner.checking.motions import first_fault
from tamp_planner.formats.task_file import task_from_dict
from tamp_planner.model.errors import InvalidRequest, OutOfReach
from tamp_planner.model.plan import Step, path_length
from tamp_planner.motion.context import PlanningContext
from tamp_planner.motion.timing import timed
from tamp_planner.reachability import routing
from tamp_planner.reachability.library import Library
from tamp_planner.reachability.nodes import tool_positions
from tamp_planner.reachability.routing import shortest_path
from tamp_planner.reachability.service import Reachability
from tamp_planner.reachability.settings import GraphSettings
from tamp_planner.reachability.solution import Solution
from tamp_planner.reachability.surroundings import Surroundings

WEST, EAST = (-1.5, 0.0, 0.8), (1.5, 0.0, 0.8)


def wall(low, high, x=0.0):
    return {"box": [0.1, high - low, 2], "pose": [x, (low + high) / 2, 1]}


def room(robot="hsr", ignored=(), **objects):
    data = {"robot": robot, "objects": objects, "goal": "(hand-empty)"}
    data |= {} if robot == "panda" else {"bounds": [-3, -3, 3, 3], "start": {"base": [-2.5, -2.5, 0]}}
    return Surroundings(PlanningContext(task_from_dict(data, "."), np.random.default_rng(0)), ignored)


@pytest.mark.parametrize("robot", ["panda", "hsr", "pr2"])
def test_nodes_are_valid_and_edges_have_the_papers_cost(robot):
    surroundings = room(robot, table={"box": [0.6, 1, 0.7], "pose": [0.7, 0, 0.35]})
    settings = GraphSettings(120, 6, position_weight=2.0, configuration_weight=3.0, node_weight=5.0)
    graph = Reachability(surroundings, settings).graph
    positions, configurations, costs = graph.nodes
    assert len(graph.edges) == 120 and min(map(len, graph.edges.values())) >= 6
    assert np.abs(tool_positions(surroundings.context, configurations) - positions).max() < 0.001
    assert surroundings.allows(configurations).all()
    assert not graph.checked and not graph.blocked
    nearest = int(np.linalg.norm(positions - positions[0], axis=1).argsort()[1])
    turn = surroundings.context.space.distance(configurations[0], configurations[nearest])
    expected = 2 * np.linalg.norm(positions[0] - positions[nearest]) + 3 * turn + 5 * (costs[0] + costs[nearest])
    assert graph.edges[0][nearest] == graph.edges[nearest][0] == pytest.approx(expected)


def test_paths_are_as_short_as_scipys():
    graph = Reachability(room()).graph
    matrix = dok_matrix((200, 200))
    for one, others in graph.edges.items():
        for other, cost in others.items():
            matrix[one, other] = cost
    distances = dijkstra(matrix, indices=0)
    for goal in range(1, 200, 9):
        path = shortest_path(graph, [0], [goal])
        assert sum(graph.edges[a][b] for a, b in pairwise(path)) == pytest.approx(distances[goal])


@pytest.mark.parametrize("robot", ["hsr", "pr2"])
def test_a_query_goes_round_a_wall_and_passes_the_mirror(robot):
    surroundings = room(robot, wall=wall(-4, 1.2))
    reachability, context = Reachability(surroundings), surroundings.context
    solution = reachability.query(WEST, EAST)
    assert tool_positions(context, solution.path[[0, -1]]) == pytest.approx(np.array([WEST, EAST]), abs=0.002)
    assert solution.path[:, 1].max() > 1.2 and path_length(solution.path[:, :2]) < 7
    graph = reachability.graph
    assert graph.blocked and len(graph.checked) + len(graph.blocked) < graph.edge_count / 2
    task = replace(context.task, start=context.space.values(solution.path[0]))
    assert first_fault(task, [Step("move", (), (timed(context.space, solution.path),))]) is None


def test_enhancement_mostly_finds_a_door_that_the_samples_missed(monkeypatch):
    """It samples too, and fails about one time in twelve, so the claim is about many graphs."""
    surroundings = room(south=wall(-4, 1), north=wall(1.8, 4))

    def way(seed):
        with suppress(OutOfReach):
            return Reachability(surroundings, GraphSettings(nodes=12), seed=seed).query(WEST, EAST).path

    with monkeypatch.context() as patch:
        patch.setattr(routing, "_enhance_cut", lambda *_: None)
        missed = [seed for seed in range(50) if way(seed) is None]
    found = [path for path in map(way, missed) if path is not None]
    assert len(missed) >= 15 and len(found) >= 0.7 * len(missed)
    assert all(path[:, 1].max() > 1 and surroundings.is_free(path) for path in found)


def test_no_way_and_bad_input_are_told_apart():
    reachability = Reachability(room(wall=wall(-5, 5)), GraphSettings(nodes=60))
    with pytest.raises(OutOfReach, match="no free way"):
        reachability.query(WEST, EAST)
    with pytest.raises(OutOfReach, match=r"tool at \(-1.00, 0.00, 3.00\)"):
        reachability.query(WEST, (-1, 0, 3))
    for goal in [(0, np.nan, 0), (1e300, 0, 0), (1, 2)]:
        with pytest.raises(InvalidRequest, match="goal"):
            reachability.query(WEST, goal)
    with pytest.raises(InvalidRequest, match="nodes"):
        GraphSettings(nodes=0)
    assert reachability.query(WEST, WEST).cost == 0 and len(reachability.library) == 1


def test_a_change_drops_only_what_it_invalidates():
    reachability = Reachability(room(wall=wall(-4, 1.2)))
    detour, graph = reachability.query(WEST, EAST), reachability.graph
    before, blocked = set(graph.edges), set(graph.blocked)

    reachability.surroundings = room(wall=wall(-4, 1.2), crate={"box": [1, 1, 1], "pose": [2.5, -2.5, 0.5]})
    assert reachability.query(EAST, WEST).stored and reachability.graph is graph
    dropped = np.array(sorted(before - set(graph.edges)))
    assert 0 < len(dropped) < 30 and not reachability.surroundings.allows(graph.nodes.configurations[dropped]).any()
    assert len(graph.edges) >= 200 and set(graph.blocked) == {edge for edge in blocked if not {*edge} & {*dropped}}

    reachability.surroundings = room(ignored=["wall"], wall=wall(-4, 1.2))
    direct = reachability.query(WEST, EAST)
    assert not direct.stored and direct.cost < detour.cost - 1 and not graph.blocked

    reachability.surroundings = room(other=wall(-1.2, 4))
    around = reachability.query(WEST, EAST)
    assert not around.stored and around.path[:, 1].min() < -1.2


def test_solutions_outlive_the_process_and_belong_to_one_robot(tmp_path):
    def restarted(robot):
        return Reachability(room(robot, wall=wall(-4, 1.2)), library=Library(tmp_path / "library"))

    first, again = restarted("hsr").query(WEST, EAST), restarted("hsr").query(EAST, np.add(WEST, 0.002))
    assert again.stored and again.cost == first.cost and np.array_equal(again.path, first.path[::-1])
    assert not restarted("pr2").query(WEST, EAST).stored


def test_a_stored_path_is_checked_before_it_is_used():
    class Gullible(Library):
        def store(self, key, solution):
            super().store(key, Solution(solution.path[[0, -1]], 1.0))

    library = Gullible()
    Reachability(room(wall=wall(-4, 1.2)), library=library).query(WEST, EAST)
    assert not Reachability(room(wall=wall(-4, 1.2)), library=library).query(WEST, EAST).stored
