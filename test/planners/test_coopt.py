import itertools
import json
from pathlib import Path

import numpy as np
import pytest
import small_tasks
from hypothesis import given
from hypothesis import strategies as st
from small_tasks import TASKS, picks_of, problem_of, shipped

from tamp_planner import plan
from tamp_planner.bench.coopt_profiles import profile
from tamp_planner.bench.request import Request
from tamp_planner.bench.suites import run_suite
from tamp_planner.bench.tidying_scenes import baskets, baskets_family, hall
from tamp_planner.formats.plan_file import plan_to_dict
from tamp_planner.formats.task_file import task_from_dict
from tamp_planner.model.errors import Status
from tamp_planner.motion.path import Path as Route
from tamp_planner.motion.path import length_of
from tamp_planner.planners.coopt import Settings, fits
from tamp_planner.planners.coopt.network import Motion, action_plan, network_of
from tamp_planner.planners.coopt.search import Trial, seconds_of
from tamp_planner.planners.coopt.stored import replayed
from tamp_planner.planners.coopt.tour import START, Tour
from tamp_planner.planners.core.states import State


def cube(x, y, z=0.02, **more):
    return {"box": [0.04, 0.04, 0.04], "pose": [x, y, z], "movable": True, **more}


def on_table(goal, objects, folder=Path(), **more):
    regions = {"tray": {"parent": "table", "pose": [-0.1, 0.35, 0.02], "size": [0.3, 0.3]}}
    table = {"box": [0.8, 1.6, 0.04], "pose": [0.55, 0, -0.02]}
    data = {"robot": "panda", "objects": {"table": table, **objects}, "regions": regions, "goal": goal, **more}
    return task_from_dict(json.loads(json.dumps(data)), folder)


def solved(task, seed=0, **settings):
    return small_tasks.solved(task, "coopt", seed=seed, settings=settings)


def trial_of(task, **settings):
    problem = problem_of(task)
    return problem, Trial(problem, Settings(**settings))


def errands(seed, count):
    """The costs of carrying things from one random point to another."""
    starts, ends = np.random.default_rng(seed).random((2, count + 1, 2))
    return np.linalg.norm(ends[:, None] - starts[:-1], axis=2) + np.linalg.norm(ends - starts, axis=1)[:-1]


class TestOrder:
    def test_it_is_near_the_best_of_all_orders(self):
        orders, ratios = np.array(list(itertools.permutations(range(7)))), []
        for costs in (errands(seed, 7) for seed in range(30)):
            best = (costs[START, orders[:, 0]] + costs[orders[:, :-1], orders[:, 1:]].sum(axis=1)).min()
            ratios.append(Tour(costs).costs(costs).sum() / best)
        assert min(ratios) > 1 - 1e-9 and np.mean(ratios) < 1.01

    @given(st.integers(0, 999), st.integers(1, 15), st.data())
    def test_improving_keeps_the_precedences_and_the_jobs_done(self, seed, count, data):
        pairs = data.draw(st.lists(st.tuples(*[st.integers(0, count - 1)] * 2), max_size=8))
        precedences, kept = [(a, b) for a, b in pairs if a < b], data.draw(st.integers(0, count))
        tour, changed = Tour(errands(seed, count), precedences), errands(seed + 1, count)
        before, cost = tour.order, tour.costs(changed).sum()
        tour.improve(changed, np.ones(count, bool), kept)
        assert sorted(tour.order) == list(range(count)) and tour.order[:kept] == before[:kept]
        assert all(tour.order.index(a) < tour.order.index(b) for a, b in precedences)
        assert tour.costs(changed).sum() <= cost + 1e-9

    def test_greedy_search_mends_the_affected_edge_and_no_other(self):
        costs = errands(0, 30)
        tour = Tour(costs)
        edge = tour.edges()[10]
        costs[edge] = 100.0
        tour.improve(costs, np.zeros(30, bool))
        assert edge in tour.edges()
        tour.improve(costs, np.arange(30) == edge[1])
        assert edge not in tour.edges()

    def test_a_new_precedence_puts_a_job_off(self):
        tour = Tour(errands(0, 5))
        a, b, c, d, e = tour.order
        tour.require([(d, b)])
        assert tour.order == [a, c, d, b, e]


def test_the_network_of_a_job_expands_in_order():
    primitives = action_plan(network_of(trial_of(shipped("transport_1_1"))[1].jobs[0]))
    assert [(one.move, one.action.name) for one in primitives] == [
        (Motion.TO_PICK, "pick"),
        (Motion.MANIPULATOR, "pick"),
        (Motion.TO_PUT_DOWN, "place"),
        (Motion.MANIPULATOR, "place"),
    ]


@pytest.mark.parametrize("name", ["hsr_delivery_7_1", "pr2_two_blocks_4_1", "packing_3_1"])
def test_each_object_is_moved_once_on_every_robot(name):
    order = picks_of(solved(shipped(name)))
    assert len(set(order)) == len(order) == int(name.split("_")[-2])


def test_one_seed_gives_one_plan():
    one, other = (plan_to_dict(solved(shipped("transport_3_1"), 3))["steps"] for _ in range(2))
    assert one == other


def test_true_costs_give_a_quicker_plan_than_top_down():
    tasks = [shipped(f"pr2_two_blocks_8_{layout}") for layout in (1, 2, 3)]
    ours, theirs = (
        sum(plan(task, "coopt", time_limit=200, settings={"method": method}).duration for task in tasks)
        for method in ("integrated", "top_down")
    )
    assert 0 < ours < theirs


@pytest.mark.parametrize(("settings", "changes"), [({}, True), ({"theta": 99}, False), ({"method": "top_down"}, False)])
def test_the_order_changes_only_when_an_estimate_is_off_by_theta(settings, changes):
    trial = trial_of(shipped("pr2_two_blocks_8_1"), **settings)[1]
    first = trial.tour.order
    list(trial.survey())
    assert (trial.tour.order != first) == changes


def test_a_true_cost_is_written_back():
    problem, trial = trial_of(shipped("hsr_delivery_7_1"))
    assert not trial.costs.known.any()
    job = trial.tour.order[0]
    next(trial.survey())
    seconds = seconds_of(problem, trial.costs.stored(problem.start.configuration, job))
    assert trial.costs.known[START, job] and trial.costs.table[START, job] == pytest.approx(seconds)


def test_a_stored_motion_is_checked_against_what_now_stands_in_its_way():
    problem, trial = trial_of(on_table("(on a tray)", {"a": cube(0.45, -0.3), "b": cube(0.7, -0.6)}))
    stored, context, start = trial.refiner.refine(problem.start, trial.jobs[0], ()), problem.context, problem.start
    a, b = context.index["a"], context.index["b"]

    def with_b_at(pose):
        state = State(start.symbolic, start.mode.moved({b: pose}), start.configuration)
        return replayed(problem, trial.refiner, state, stored)

    assert [length_of(edge.segments) for edge in with_b_at(start.mode.poses[b])] == [
        length_of(edge.segments) for edge in stored
    ]
    assert [edge.action.name for edge in with_b_at(stored[1].after.mode.poses[a])] == ["pick"]
    way = next(leg for leg in stored[1].travel if isinstance(leg, Route)).points
    pick, place = with_b_at(context.solvers[context.robot.arms[0]].hand_pose((way[0] + way[1]) / 2))
    assert length_of(place.segments) != length_of(stored[1].segments)
    paths = [leg for edge in (pick, place) for leg in edge.segments if isinstance(leg, Route)]
    assert all(context.is_free(path) for path in paths)


FENCE = {
    name: {"box": size, "pose": [0.45 + x, -0.2 + y, 0.08], "movable": True}
    for name, size, x, y in [("near", [0.04, 0.04, 0.16], -0.045, 0), ("left", [0.04, 0.04, 0.16], 0, 0.045)]
}


@pytest.mark.parametrize("seed", range(2))
def test_objects_that_block_each_other_get_a_feasible_order(seed):
    objects = {"a": cube(0.45, -0.2, grasps=["top"]), **FENCE}
    order = picks_of(solved(on_table("(forall (?o - movable) (on ?o tray))", objects), seed))
    assert sorted(order) == ["a", "left", "near"] and order[0] != "a"


def test_a_blocker_that_the_goal_does_not_name_is_put_aside():
    order = picks_of(solved(on_table("(on a tray)", {"a": cube(0.45, -0.2, grasps=["top"]), **FENCE})))
    assert order[-1] == "a" and len(order) > 1


def test_a_stack_is_taken_down_from_the_top():
    objects = {name: cube(0.45, -0.2, 0.02 + 0.04 * level) for level, name in enumerate("abc")}
    assert picks_of(solved(on_table("(forall (?o - movable) (on ?o tray))", objects))) == ["c", "b", "a"]


def test_a_task_may_start_and_end_with_a_body_in_the_hand():
    objects = {"a": cube(0.307, 0, 0.485), "b": cube(0.45, -0.2), "c": cube(0.45, 0.1)}
    start = {"holding": "a", "joints": {"panda_finger_joint1": 0.02}}
    result = solved(on_table("(and (on a tray) (on b tray) (holding c))", objects, start=start))
    assert list(map(str, result.steps)) == ["place a tray", "pick b", "place b tray", "pick c"]


def test_the_order_that_a_domain_demands_is_kept(tmp_path):
    (tmp_path / "line.pddl").write_text(
        """(define (domain line) (:constants a b) (:predicates (packed ?o) (ready ?o) (follows ?o ?p))
             (:action begin :parameters () :effect (ready b))
             (:action next :parameters () :precondition (packed b) :effect (ready a))
             (:action pack :parameters (?o) :precondition (ready ?o) :effect (packed ?o)))"""
    )
    objects, skills = {"a": cube(0.35, 0.1), "b": cube(0.6, -0.4)}, {"pack": "(pick ?o) (place ?o tray)"}
    task = on_table("(and (packed a) (packed b))", objects, tmp_path, domain="line.pddl", skills=skills)
    assert list(map(str, solved(task).steps)) == ["begin", "pack b", "next", "pack a"]


@pytest.mark.parametrize(
    ("name", "words", "symbolic"),
    [
        ("blocktower_4_1", "stacked on", True),
        ("kitchen_3_1", "picked up again", True),
        ("regrasp_1_1", "block has to be set down and picked up again", False),
    ],
)
def test_a_task_beyond_the_method_is_refused_with_the_algorithms_that_fit(name, words, symbolic):
    result = plan(shipped(name), "coopt", time_limit=200)
    assert result.status is Status.INVALID_REQUEST
    assert words in result.message and "algorithms that fit: auto, reachability_tree" in result.message
    assert fits(problem_of(shipped(name))) != symbolic


@pytest.mark.parametrize(
    ("settings", "words"),
    [({"method": "topdown"}, "top_down"), ({"two_opt": "3"}, "greedy"), ({"poses": 0}, "from 1 up")],
)
def test_a_bad_setting_is_named(settings, words):
    result = plan(shipped("transport_1_1"), "coopt", settings=settings)
    assert result.status is Status.INVALID_REQUEST and words in result.message


def test_the_shipped_scenes_are_the_first_layouts_of_the_suite():
    for blocks, cubes, layout in itertools.product((1, 2), (4, 8, 20, 50), (1, 2, 3)):
        assert (TASKS / f"{baskets_family(blocks, cubes)}_{layout}.yaml").read_text() == baskets(blocks, cubes, layout)


def test_the_suite_of_baselines_compares_each_method_on_the_same_layouts(tmp_path):
    report = run_suite("coopt_baselines", Request(tmp_path, ["pr2_one_block_4"], runs=1))
    [row] = report.data["rows"]
    ours, baseline, _ = row["durations"].values()
    assert row["solved"] == 3 and row["reduction"] == pytest.approx(100 * (1 - ours / baseline))


def test_a_profile_accounts_for_the_time_of_a_whole_plan():
    figures = profile(hall(5, 1), Settings())
    phases = [figures[phase] for phase in ("set-up", "survey", "commit", "check")]
    assert min(phases) > 0 and sum(phases) <= figures["total"]
    assert figures["refinements"] >= 5 and figures["duration"] > 5 * 10


def test_the_exhaustive_suite_finds_no_order_better_than_the_best(tmp_path):
    (tmp_path / "few_3_1.yaml").write_text(baskets(1, 3, 1))
    gaps = run_suite("coopt_exhaustive", Request(tmp_path, ["few_3"], runs=1, tasks=tmp_path)).data["few_3"]
    assert min(gaps["own"], gaps["integrated"], gaps["top_down"]) > -1e-9 and gaps["random"] > 0
