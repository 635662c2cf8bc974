import subprocess
import sys
from pathlib import Path

import pytest
from small_tasks import TASKS, at_table, shipped, solved, steps_of

from tamp_planner import save_plan
from tamp_planner.planners.reachability_tree import search, subgoals

REPLAY = Path(__file__).parents[3] / "shared/tools/replay.py"


@pytest.mark.parametrize("name", ["kitchen_5_2", "blocktower_5_1", "packing_3_1", "long_rods_3_1", "pr2_clutter_3_1"])
def test_it_solves(name):
    assert solved(shipped(name)).algorithm == "reachability_tree"


def test_blockers_that_the_goal_does_not_name_are_moved_in_order():
    picks = [step for step in steps_of(solved(shipped("transport_3_1"))) if step.startswith("pick")]
    assert picks == ["pick tallest", "pick tall", "pick target"]


def test_blockers_are_put_back():
    assert steps_of(solved(shipped("nonmonotonic_2_1"))).count("pick red_start_blocker") >= 2


def test_a_regrasp_is_found():
    assert steps_of(solved(shipped("regrasp_1_1"))).count("pick block") >= 2


@pytest.mark.parametrize(("name", "first"), [("hsr_clearing_1_1", "open drawer"), ("next_room_1_1", "open door")])
def test_what_is_shut_and_in_the_way_is_opened(name, first):
    assert steps_of(solved(shipped(name)))[0] == first


def test_full_surfaces_exchange_their_bodies():
    assert any(step.endswith("spare") for step in steps_of(solved(shipped("full_surfaces_6_1"))))


def test_bodies_that_do_not_matter_are_left_alone():
    assert not any("spice" in step for step in steps_of(solved(shipped("bystanders_43_1"))))


def test_the_tree_search_alone_finds_a_blocker():
    tall = {"box": [0.2, 0.03, 0.15], "pose": [0.5, -0.155, 0.075], "movable": True}
    low = {"box": [0.1, 0.04, 0.04], "pose": [0.5, -0.2, 0.02], "grasps": ["top"]}
    assert "pick tall" in steps_of(solved(at_table(objects={"cube": low, "tall": tall}), settings={"lessons": False}))


@pytest.mark.parametrize("rewards", [True, False])
def test_rewards_reach_the_abstract_tree_unless_ablated(monkeypatch, rewards):
    given, real = [], search.reward
    monkeypatch.setattr(search, "reward", lambda nodes, values: (given.extend(values), real(nodes, values)))
    solved(shipped("nonmonotonic_2_1"), settings={"rewards": rewards, "rejection": False})
    assert any(0 < value < 1 for value in given) == rewards


@pytest.mark.parametrize("rejection", [True, False])
def test_no_motion_is_planned_for_a_batch_that_misses_the_goal_unless_ablated(monkeypatch, rejection):
    whole, real = [], subgoals.SubgoalSampler._extend

    def watched(sampler, *arguments):
        whole.append(len(sampler._actions) - 1 in sampler._batch)
        return real(sampler, *arguments)

    monkeypatch.setattr(subgoals.SubgoalSampler, "_extend", watched)
    solved(shipped("transport_2_1"), settings={"rejection": rejection})
    assert all(whole) == rejection


@pytest.mark.outside
@pytest.mark.parametrize("name", ["kitchen_3_1", "hsr_clearing_1_2", "pr2_shelf_2_3"])
def test_an_independent_replay_on_the_makers_models_finds_the_plan_sound(name, tmp_path):
    save_plan(solved(shipped(name)), tmp_path / "plan.json")
    command = [sys.executable, REPLAY, TASKS / f"{name}.yaml", tmp_path / "plan.json"]
    assert subprocess.run(command, capture_output=True, text=True).stdout.splitlines()[-1].startswith("sound")
