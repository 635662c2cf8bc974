import math
import os
from dataclasses import replace

import pytest
from small_tasks import CUBE, at_table, shipped, solved, steps_of

from tamp_planner import plan
from tamp_planner.checking.fault import Fault
from tamp_planner.formats.plan_file import plan_to_dict
from tamp_planner.model.errors import Status
from tamp_planner.planners.core import finishing
from tamp_planner.planners.core.algorithms import ALGORITHMS
from tamp_planner.planners.core.attempt import Attempt

POST = {"post": {"box": [0.3, 0.04, 0.9], "pose": [0.35, 0.25, 0.45]}}
# The cube is in a pit too narrow for the hand, which no bound shows.
HOPELESS = {f"wall{side}": {"box": [0.3, 0.02, 0.3], "pose": [0.5, -0.2 + side * 0.037, 0.15]} for side in (-1, 1)}


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"algorithm": "etmap"}, "did you mean 'etamp'"),
        ({"time_limit": math.nan}, "time_limit"),
        ({"time_limit": 0}, "time_limit"),
        ({"improve_time": -1}, "improve_time"),
        ({"seed": -1}, "seed"),
        ({"workers": 0}, "workers"),
        ({"algorithm": "reachability_tree", "settings": {"epsilom": 1}}, "did you mean 'epsilon'"),
        ({"algorithm": "reachability_tree", "settings": {"epsilon": "half"}}, "'half'"),
        ({"algorithm": "reachability_tree", "settings": {"rewards": "maybe"}}, "true"),
    ],
)
def test_a_bad_option_is_named(options, named):
    result = plan(at_table(), **options)
    assert result.status is Status.INVALID_REQUEST
    assert named in result.message


def test_a_start_in_collision_names_both_bodies():
    result = plan(at_table(objects={"lamp": {"sphere": 0.05, "pose": [0.3, 0, 0.55]}}))
    assert (result.status, result.objects) == (Status.INVALID_START, ("lamp",))
    assert "panda_" in result.message


@pytest.mark.parametrize("value", [0.5, math.nan])
def test_a_start_outside_the_limits_names_the_joint(value):
    task = at_table()
    result = plan(replace(task, start={**task.start, "panda_joint4": value}))
    assert result.status is Status.INVALID_START
    assert "panda_joint4" in result.message


@pytest.mark.parametrize("goal", ["(on cube table)", {"joints": {"panda_joint1": 0}}])
def test_a_goal_that_holds_needs_no_steps(goal):
    assert solved(at_table(goal), "auto").steps == ()


def test_a_joint_goal_goes_round_an_obstacle():
    result = solved(at_table({"joints": {"panda_joint1": 1.9}}, POST), "auto")
    assert steps_of(result) == ["move"]
    assert result.cost > 2


@pytest.mark.parametrize(
    ("angle", "status", "named"), [(3.5, Status.OUT_OF_REACH, "range"), (1.1, Status.BLOCKED, "post")]
)
def test_an_impossible_joint_goal_says_why(angle, status, named):
    wide = {"post": {"box": [0.3, 0.1, 0.9], "pose": [0.2, 0.3, 0.45]}}
    result = plan(at_table({"joints": {"panda_joint1": angle}}, wide))
    assert result.status is status
    assert named in result.message


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_one_seed_gives_one_plan(algorithm):
    first, again, other = (plan_to_dict(solved(at_table(), algorithm, seed=seed))["steps"] for seed in (1, 1, 2))
    assert first == again != other


def test_a_timeout_names_the_step_and_what_was_in_the_way():
    result = plan(at_table(objects=HOPELESS), "reachability_tree", time_limit=1.5)
    assert result.status is Status.TIMEOUT
    assert "'pick cube' failed most: no room for the hand" in result.message
    assert "cube" in result.objects
    assert any(name.startswith("wall") for name in result.objects)


def test_a_cancel_before_any_plan_says_so():
    assert plan(at_table(), cancelled=lambda: True).status is Status.CANCELLED


def test_improving_lowers_the_cost_and_a_cancel_returns_the_best():
    costs = []
    result = solved(
        at_table(), "auto", improve_time=200, cancelled=lambda: len(costs) > 2, progress=lambda _, c: costs.append(c)
    )
    assert costs[0] is None
    assert costs[1] > costs[-1] == result.cost


def test_no_plan_leaves_that_the_mirror_has_rejected(monkeypatch):
    passed, real = [], finishing.first_fault

    def strict_at_first(task, steps, **options):
        passed.append(steps)
        return Fault(0, 0, "no", ()) if len(passed) < 4 else real(task, steps, **options)

    monkeypatch.setattr(finishing, "first_fault", strict_at_first)
    assert solved(at_table()).steps is passed[-1]
    assert len(passed) >= 4


def test_a_crash_inside_is_a_status(monkeypatch):
    monkeypatch.setattr(finishing, "first_fault", lambda *_, **__: 1 / 0)
    result = plan(at_table())
    assert result.status is Status.INTERNAL_ERROR
    assert "ZeroDivisionError" in result.message


def test_auto_says_which_algorithm_won():
    assert solved(shipped("transport_1_1"), "auto").algorithm in set(ALGORITHMS) - {"auto"}


def test_auto_goes_on_to_the_next_choice_when_the_first_gets_nowhere(monkeypatch):
    def idle(problem, _):
        while True:
            problem.budget.check()
            yield None

    monkeypatch.setattr("tamp_planner.planners.reachability_tree.solve", idle)
    assert solved(at_table(), "auto").algorithm != "reachability_tree"


def in_worker(monkeypatch, worker, misbehave):
    real = Attempt._plans
    monkeypatch.setattr(
        Attempt, "_plans", lambda self: misbehave(self) if self._request.worker == worker else real(self)
    )


def test_another_workers_plan_is_returned(monkeypatch):
    def idle(attempt):
        while True:
            attempt._budget.check()

    in_worker(monkeypatch, 0, idle)
    assert steps_of(solved(at_table(), workers=2)) == ["pick cube", "place cube mat"]


def test_a_worker_that_dies_is_only_missed(monkeypatch):
    in_worker(monkeypatch, 1, lambda _: os._exit(1))
    solved(at_table(objects={"cube": CUBE}), workers=2)
