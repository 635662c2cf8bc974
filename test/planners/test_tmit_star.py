import math
from functools import partial
from itertools import pairwise

import numpy as np
import pytest
from small_tasks import TASKS, after_asking, picks_of, shipped, solved

from tamp_planner import load_task, plan
from tamp_planner.checking.fault import Fault
from tamp_planner.formats.plan_file import plan_to_dict
from tamp_planner.formats.task_file import task_from_text
from tamp_planner.model.errors import Status
from tamp_planner.model.robot import BASE_JOINTS
from tamp_planner.planners.core import finishing

GANTRY = TASKS.parent / "optimum/gantry_2.yaml"
AS_IN_THE_PAPER = {"lessons": False, "bridges": False}

by_tmit_star = partial(solved, algorithm="tmit_star")


def improved(task, enough, **options):
    """The plan that a cancel returns once the reported costs are `enough`, and those costs."""
    costs = []

    def note(phase, cost):
        costs.extend([] if cost is None else [cost])

    result = by_tmit_star(
        task, improve_time=250, progress=note, cancelled=lambda: bool(costs and enough(costs)), **options
    )
    assert enough(costs)
    return result, costs


def gantry_optimum():
    radius, away, edge, stroke = 0.5 + 0.06, 1.5, 1.0 + 0.02 - 0.005, 0.08
    round_the_pillar = 2 * math.sqrt(away**2 - radius**2) + radius * (math.pi - 2 * math.acos(radius / away))
    return round_the_pillar + math.hypot(1.5, edge + (edge + 0.5)) + (edge + 0.5) + 8 * stroke


@pytest.mark.parametrize("seed", [0, 1])
def test_the_cost_comes_within_two_percent_of_a_known_optimum(seed):
    result, costs = improved(load_task(GANTRY), lambda costs: costs[-1] <= 1.02 * gantry_optimum(), seed=seed)
    assert costs[0] > 1.02 * gantry_optimum() > result.cost > 0.99 * gantry_optimum()


def test_costs_only_fall_and_a_cancel_returns_the_last():
    result, costs = improved(shipped("pr2_shelf_2_1"), lambda costs: costs[-1] < 0.85 * costs[0])
    assert all(later < earlier for earlier, later in pairwise(costs))
    assert result.cost == costs[-1]


def test_a_base_goes_far_only_with_its_arm_drawn_in():
    task = shipped("hsr_sorting_2_1")
    result, _ = improved(task, lambda costs: len(costs) > 2)
    carry, values, driven = task.robot.arms[0].carry, dict(task.start), 0.0
    for action, move in ((step.action, move) for step in result.steps for move in step.moves):
        last_tucked = np.array([values[joint] for joint in BASE_JOINTS[:2]])
        posture = carry
        if action == "place":  # a load is carried in whatever posture keeps it level: that of half the way
            way = np.linalg.norm(move.positions[:, :2] - move.positions[0, :2], axis=1)
            posture = {**values, **dict(zip(move.joints, move.positions[np.argmax(way >= way[-1] / 2)], strict=True))}
        for row in move.positions:
            values.update(zip(move.joints, row, strict=True))
            base = np.array([values[joint] for joint in BASE_JOINTS[:2]])
            distance = np.linalg.norm(base - last_tucked)
            if all(abs(values[joint] - posture[joint]) < 0.1 for joint in carry):
                last_tucked, driven = base, driven + distance
            else:
                assert distance < 0.9  # a hop, and the straight way in or out
    assert driven > 3


@pytest.mark.parametrize("name", ["kitchen_3_1", "regrasp_1_1", "cupboard_2_1", "pr2_shelf_swap_4_3"])
def test_it_takes_added_actions_regrasps_doors_and_blockers(name):
    assert by_tmit_star(shipped(name)).algorithm == "tmit_star"


def test_the_papers_own_search_finds_the_order_that_geometry_forces():
    picks = picks_of(by_tmit_star(shipped("pr2_clutter_3_1"), settings=AS_IN_THE_PAPER))
    assert picks.index("red2") < picks.index("red1")


def test_one_seed_gives_one_plan():
    first, second = (plan_to_dict(by_tmit_star(shipped("transport_2_1"), seed=5)) for _ in range(2))
    assert first["steps"] == second["steps"]


def test_a_plan_that_moves_nothing(tmp_path):
    (tmp_path / "bell.pddl").write_text(
        "(define (domain bell) (:predicates (rung)) (:action ring :parameters () :effect (rung)))"
    )
    task = task_from_text("robot: panda\nobjects: {}\ndomain: bell.pddl\ngoal: (rung)", tmp_path)
    assert [step.action for step in by_tmit_star(task, improve_time=0.2).steps] == ["ring"]


@pytest.mark.parametrize("passed_first", [0, 1])
def test_the_search_goes_on_after_the_mirror_rejects_a_plan(monkeypatch, passed_first):
    real, calls = finishing.first_fault, []

    def rejecting_twice(task, steps, **options):
        calls.append(steps)
        refused = passed_first < len(calls) <= passed_first + 2
        return Fault(1, 0, "refused for the test", ()) if refused else real(task, steps, **options)

    monkeypatch.setattr(finishing, "first_fault", rejecting_twice)
    result, _ = improved(load_task(GANTRY), lambda costs: len(costs) > passed_first)
    assert len(calls) > passed_first + 2
    assert all(result.steps is not steps for steps in calls[passed_first : passed_first + 2])


def test_no_plan_comes_out_where_no_way_leads_to_the_cubes():
    walled_in = GANTRY.read_text().replace(
        "radius: 0.5, height: 1}, pose: [-0.5, 0,", "radius: 2, height: 1}, pose: [-0.5, 0,"
    )
    walled_in = walled_in.replace("x: -2,", "x: -2.9,").replace("[1, 0, 0.02]", "[2, 0, 0.02]")
    result = plan(task_from_text(walled_in, GANTRY.parent), "tmit_star", cancelled=after_asking(100))
    assert result.status is Status.CANCELLED and not result.steps
