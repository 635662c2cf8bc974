import math
from itertools import islice

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import dijkstra
from small_tasks import problem_of, shipped
from symbolic_tasks import KITCHEN, cube, ground_classical, grounded, nogoods, table_task

from tamp_planner.embodiment.bases.holonomic import HolonomicBase
from tamp_planner.geometry.joint_space import JointSpace
from tamp_planner.model.task import Source
from tamp_planner.motion.path import CLOSE
from tamp_planner.planners.tmit_star.kernels.searches import (
    INVALID,
    NONE,
    UNCHECKED,
    VALID,
    advance,
    begin,
    empty_trees,
    graph_of,
)
from tamp_planner.planners.tmit_star.metric import Metric
from tamp_planner.planners.tmit_star.preconditions import AtGrasp, AtPose, OnSurface
from tamp_planner.planners.tmit_star.projection import Projector
from tamp_planner.planners.tmit_star.task_planner import SmtPlanner
from tamp_planner.symbolic.search import Planner

BOTH_IN_SINK = "(and (on a sink) (on b sink))"
CIRCUIT = """(define (domain circuit) (:requirements :adl :derived-predicates)
  (:predicates (wire ?a ?b) (source ?a) (live ?a) (lit ?a) (spare ?a ?b))
  (:derived (live ?a) (or (source ?a) (exists (?b) (and (wire ?b ?a) (live ?b)))))
  (:action join :parameters (?a ?b) :precondition (spare ?a ?b) :effect (wire ?a ?b))
  (:action switch :parameters () :effect (forall (?a) (when (live ?a) (lit ?a)))))"""
RING = """(define (problem ring) (:domain circuit) (:objects mains fuse a b)
  (:init (source mains) (wire a b) (wire b a) (spare mains fuse) (spare fuse a) (spare b fuse))
  (:goal (and (lit a) (lit b))))"""


def candidates(symbolic, planner, forbidden=()):
    """The planner's plans as text, each after checking that it reaches the goal."""
    estimate = Planner(symbolic).plan(symbolic.initial, forbidden)
    while True:
        plan, state = planner.next_plan(estimate, forbidden), symbolic.initial
        for action in plan:
            assert action in symbolic.applicable(state, forbidden)
            state = symbolic.apply(state, action)
        assert symbolic.is_goal(state)
        yield tuple(map(str, plan))


def actions(symbolic, *steps):
    return [symbolic.actions_named(step.split()[0], step.split()[1:])[0] for step in steps]


def test_task_plans_differ_and_the_horizon_grows_only_when_it_must():
    symbolic = grounded(table_task(BOTH_IN_SINK))
    plans = list(islice(candidates(symbolic, SmtPlanner(symbolic)), 8))
    assert len(set(plans)) == 8
    assert {plan[0] for plan in plans[:2]} == {"pick a", "pick b"}
    assert [len(plan) for plan in plans] == sorted(map(len, plans))
    assert [len(plan) for plan in plans[:2]] == [4, 4] and len(plans[2]) > 4


def test_a_blocked_prefix_makes_the_planner_move_a_body_that_the_goal_omits():
    symbolic = grounded(table_task("(on a sink)", {"a": cube(0.5), "b": cube(0.6, movable=True)}))
    planner = SmtPlanner(symbolic)
    for prefix in (["pick a"], ["open drawer"]):
        planner.block_prefix(actions(symbolic, *prefix))
    for plan in islice(candidates(symbolic, planner), 3):
        assert plan[0] == "pick b" and len(plan) == 4


def test_blocks_that_leave_no_plan_are_lifted():
    symbolic = grounded(table_task("(on a sink)"))
    planner = SmtPlanner(symbolic)
    for action in symbolic.applicable(symbolic.initial):
        planner.block_prefix([action])
    assert next(candidates(symbolic, planner)) == ("pick a", "place a sink")


def test_task_plans_heed_nogoods():
    symbolic = grounded(table_task(BOTH_IN_SINK))
    forbidden = nogoods(symbolic, "pick a", present=[("unmoved", "b")])
    for plan in islice(candidates(symbolic, SmtPlanner(symbolic), forbidden), 5):
        assert plan.index("pick b") < plan.index("pick a")


def test_a_derived_atom_cannot_hold_itself_up():
    symbolic = ground_classical(Source(CIRCUIT, "d.pddl"), Source(RING, "p.pddl"))
    for plan in islice(candidates(symbolic, SmtPlanner(symbolic)), 6):
        assert {"join mains fuse", "join fuse a"} <= set(plan[:-1]) and plan[-1] == "switch"


def test_variations_change_only_the_steps_asked_for():
    symbolic = grounded(table_task("(and (washed a) (washed b))", domain=KITCHEN))
    steps = ["pick a", "place a stove", "pick a", "place a sink", "wash a", "pick b", "place b sink", "wash b"]
    plan, planner = actions(symbolic, *steps), SmtPlanner(symbolic)
    assert list(planner.replacement(plan, range(1, 3), 0)) == [plan[0], *plan[3:]]
    assert list(planner.reordering(plan, range(4, 6), ())) == [*plan[:4], plan[5], plan[4], *plan[6:]]
    assert planner.reordering(plan, range(4, 6), ()) is None


def random_graph(seed, size=40):
    rng = np.random.default_rng(seed)
    points = rng.random((size, 2))
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    tails, heads = np.nonzero(np.triu(distances < 0.4, 1))
    return tails, heads, distances[tails, heads], rng.random(len(tails)) < 0.8, rng.random(len(tails)) < 0.5


def searched(tails, heads, lengths, two_way, free, bound=math.inf, size=40):
    """The cost from vertex 0 to vertex 1, and the edges that were checked."""
    graph = graph_of(size, tails, heads, lengths, np.full(len(tails), UNCHECKED, np.int8), two_way)
    trees, arc, checked = empty_trees(graph), NONE, []
    begin(graph, trees, 0, 1)
    while (arc := advance(graph, trees, 1, bound, arc)) != NONE:
        checked.append(edge := graph.edges[arc])
        graph.states[edge] = VALID if free[edge] else INVALID
    return trees.to_come[1], checked


@given(st.integers(0, 10**6))
def test_the_lazy_search_finds_the_cheapest_free_path(seed):
    tails, heads, lengths, two_way, free = edges = random_graph(seed)
    matrix = np.zeros((40, 40))
    matrix[tails[free], heads[free]] = lengths[free]
    matrix[heads[free & two_way], tails[free & two_way]] = lengths[free & two_way]
    cost, checked = searched(*edges)
    assert cost == pytest.approx(dijkstra(matrix, indices=0)[1])
    assert len(checked) == len(set(checked))
    assert searched(*edges, bound=0.999 * min(cost, 99))[0] == math.inf


def test_with_nothing_in_the_way_only_the_answer_is_checked():
    tails, heads, lengths, _, _ = random_graph(3)
    cost, checked = searched(tails, heads, lengths, np.ones(len(tails), bool), np.ones(len(tails), bool))
    assert len(checked) > 1 and cost == pytest.approx(lengths[checked].sum())


def test_the_ideal_way_draws_the_arm_in_only_for_a_long_drive():
    robot = shipped("hsr_sorting_2_1").robot
    space = JointSpace(robot)
    metric, lift = Metric(HolonomicBase(space)), robot.arms[0].carry["arm_lift_joint"]
    here = space.changed(space.array({**robot.home, **robot.arms[0].carry}), {"arm_lift_joint": lift + 0.5})
    near, far = (space.changed(here, {"odom_x": x}) for x in (0.9 * HolonomicBase.hop[0], 3.0))
    assert metric.between(here, near) == pytest.approx(0.9 * HolonomicBase.hop[0])
    assert metric.between(here, far) == pytest.approx(
        2 * math.hypot(0.5, HolonomicBase.hop[0]) + 3.0 - 2 * HolonomicBase.hop[0]
    )


@pytest.fixture(scope="module")
def carrying_a_cube():
    """A problem, the grasp of a pick, the mode with the cube in the hand, and a placement in the sink."""
    problem = problem_of(shipped("kitchen_3_1"))
    pick, place = actions(problem.symbolic, "pick food1", "place food1 sink")
    grasp = problem.runner.choose(problem.start.mode, pick, [place])
    mode = problem.outcome(problem.start.mode, pick, grasp)
    return problem, grasp[0], mode, problem.runner.choose(mode, place)[0]


def projected(problem, mode, body, precondition, hint, radius=0.8):
    projector = Projector(problem.context, mode, [body], precondition, radius)
    samples = projector.samples(hint, 400)
    return projector, samples, projector.project(samples, lambda keys: np.abs(keys[..., 0] - 1))


def test_projected_samples_satisfy_a_grasp_and_are_free(carrying_a_cube):
    problem, grasp, _, _ = carrying_a_cube
    mode, body, solver = problem.start.mode, grasp.attachment.body, problem.context.solvers[grasp.attachment.arm]
    precondition = AtGrasp(problem.samplers, mode, grasp)
    _, samples, keys = projected(problem, mode, body, precondition, grasp.hint)
    hands = solver.hand_poses(keys.configurations)
    assert precondition.distance(solver.hand_poses(samples)).min() > 0.01
    assert len(hands) > 5 and precondition.distance(hands).max() < 2e-4
    assert problem.context.checker(mode, CLOSE, [body]).free(keys.configurations).all()
    grip = precondition.choice(keys.configurations[0], keys.hands[0]).attachment
    np.testing.assert_allclose(hands[0] @ grip.hand_from_body, mode.poses[body], atol=1e-3)


def test_samples_beyond_the_connection_radius_are_not_projected(carrying_a_cube):
    problem, grasp, _, _ = carrying_a_cube
    precondition = AtPose(*problem.runner.skills["pick"].target(problem.start.mode, grasp), grasp)
    counts = [
        len(projected(problem, problem.start.mode, grasp.attachment.body, precondition, grasp.hint, radius)[2].costs)
        for radius in (0.01, 2.0)
    ]
    assert counts[0] == 0 < counts[1]


def test_descent_lowers_the_cost_and_keeps_the_body_in_its_region(carrying_a_cube):
    problem, grasp, mode, placement = carrying_a_cube
    skill = problem.runner.skills["place"]
    precondition = OnSurface.around(problem.samplers, mode, placement)
    projector, _, keys = projected(problem, mode, grasp.attachment.body, precondition, placement.hint)

    def from_start(configurations):
        return np.linalg.norm(configurations - problem.start.configuration, axis=-1)

    first = projector.project(keys.configurations[:1], from_start)
    descended = projector.descend(first, from_start, [0.3] * 6)
    assert descended.costs[0] < first.costs[0] - 0.05
    for key, hand in zip(descended.configurations[::10], descended.hands[::10], strict=True):
        after = skill.outcome(mode, precondition.choice(key, hand))
        assert problem.context.arrangement(after).holds(("on", "food1", "sink"))
