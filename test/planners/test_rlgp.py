"""R-LGP: what the graph decides, what each optimisation gains, and that it takes any task."""

import numpy as np
import pytest
from small_tasks import problem_of, shipped, solved

from tamp_planner.formats.plan_file import plan_to_dict
from tamp_planner.formats.task_file import task_from_dict
from tamp_planner.model.errors import Status
from tamp_planner.model.plan import path_length
from tamp_planner.planners.planning import plan
from tamp_planner.planners.rlgp import Settings
from tamp_planner.planners.rlgp.guide import Guide
from tamp_planner.planners.rlgp.keyframe_optimisation import optimised_keyframes
from tamp_planner.planners.rlgp.keyframe_sampling import sample_keyframes
from tamp_planner.planners.rlgp.skeletons import SkeletonSearch
from tamp_planner.reachability.library import Library

WALL = {"box": [0.1, 5, 2], "pose": [0.6, 0, 1]}


def stand(x, y, size=0.4):
    return {"box": [size, size, 0.6], "pose": [x, y, 0.3]}


def cup(x, y, **more):
    return {"cylinder": {"radius": 0.03, "height": 0.1}, "pose": [x, y, 0.65], "movable": True, **more}


def room(goal, robot="hsr", more=None, **objects):
    return task_from_dict({"robot": robot, "objects": objects, "goal": goal, **(more or {})}, ".")


def by_rlgp(task, seed=0, **settings):
    return solved(task, "rlgp", seed=seed, settings=settings)


def levels(task, seed=0, **settings):
    problem = problem_of(task, seed)
    guide = Guide(problem.context, Settings(**settings))
    return problem, guide, SkeletonSearch(problem, guide, Settings.orderings)


def words(skeleton):
    return [str(switch.action) for switch in skeleton]


def two_cups(goal="(or (holding behind) (holding open_air))", wall=WALL, **more):
    objects = {"a": stand(1.6, 0), "behind": cup(1.6, 0), "b": stand(-2.4, 0), "open_air": cup(-2.4, 0)}
    return room(goal, more=more, wall=wall, c=stand(-2, 2), **objects)


def test_the_graph_prefers_the_far_cup_to_the_one_behind_a_wall():
    assert words(levels(two_cups())[2].best(False)) == ["pick open_air"]
    assert words(levels(two_cups(), graph=False)[2].best(False)) == ["pick behind"]


def test_the_order_of_errands_is_the_shortest():
    """Each cup goes a stand's length along a corridor, which is best done in one sweep."""
    places = {"c": 1.5, "a": 3.0, "d": 4.5, "b": 6.0}
    objects = {name: cup(x, 1) for name, x in places.items()} | {f"{n}_from": stand(x, 1) for n, x in places.items()}
    objects |= {f"{name}_to": stand(x + 0.75, 1) for name, x in places.items()}
    task = room(f"(and {' '.join(f'(on {name} {name}_to)' for name in 'abcd')})", **objects)
    assert words(levels(task)[2].best(False))[::2] == [f"pick {name}" for name in places]


def test_the_graph_prunes_what_it_cannot_reach_for_a_longer_plan():
    goal = "(or (holding behind) (on open_air c))"
    task = two_cups(goal, {"box": [0.1, 9, 2], "pose": [0.6, 0, 1]}, bounds=[-4, -3, 3, 3])
    assert words(levels(task)[2].best(False)) == ["pick open_air", "place open_air c"]
    assert words(levels(task, graph=False)[2].best(False)) == ["pick behind"]


def test_a_shut_drawer_is_opened_before_any_motion_has_failed():
    steps = words(levels(shipped("hsr_clearing_1_2"))[2].best(False))
    assert steps == ["open drawer", "pick cup1", "place cup1 inside", "close drawer"]


def test_failures_turn_the_search_to_another_skeleton():
    search = levels(two_cups())[2]
    (switch,) = search.best(False)
    for _ in range(8):
        search.failed(switch)
    assert words(search.best(False)) == ["pick behind"]


@pytest.mark.parametrize("robot", ["hsr", "pr2"])
def test_keyframes_optimised_together_shorten_the_way(robot):
    task = room("(on mug b)", robot, a=stand(2, 0), mug=cup(2, 0), b=stand(2, 3, 0.7))
    gains = []
    for seed in range(10):
        problem, guide, search = levels(task, seed)
        skeleton, sampled = search.best(False), []
        list(sample_keyframes(problem, guide, skeleton, sampled, 1))
        better = optimised_keyframes(problem, guide, skeleton, sampled)
        ways = [
            np.array([problem.start.configuration, *(e.transition.key for e in edges)]) for edges in (sampled, better)
        ]
        lengths = [problem.context.space.distance(way[1:], way[:-1]).sum() for way in ways]
        gains.append((lengths[0] - lengths[1], path_length(ways[0][:, :2]) - path_length(ways[1][:, :2])))
        assert problem.context.arrangement(better[-1].after.mode).holds(("on", "mug", "b"))
    in_joint_space, on_the_floor = np.mean(gains, axis=0)
    assert in_joint_space > 0.1
    assert on_the_floor > 0


def test_only_the_graphs_waypoints_lead_the_optimiser_round_a_wall():
    task = two_cups("(holding behind)")
    result = by_rlgp(task, sampled_seeds=False)
    assert sum(path_length(move.positions[:, :2]) for move in result.steps[0].moves) < 6.3
    lost = plan(task, "rlgp", time_limit=1.0, settings={"graph": False, "sampled_seeds": False})
    assert lost.status is Status.TIMEOUT
    by_rlgp(task, graph=False)


@pytest.mark.parametrize(
    "name",
    [
        "hsr_clearing_1_1",
        "pr2_sorting_4_2",
        "kitchen_3_1",
        "nonmonotonic_2_1",
        "regrasp_1_1",
        "hsr_drawer_to_shelf_1_1",
    ],
)
def test_it_takes_any_kind_of_task(name):
    by_rlgp(shipped(name))


def test_a_cup_that_must_stay_level_and_a_locked_base():
    by_rlgp(room("(on mug b)", a=stand(2, 0), mug=cup(2, 0, max_tilt=0.15), b=stand(0, 2)))
    by_rlgp(room("(holding mug)", "pr2", {"locked": ["base"]}, a=stand(0.85, -0.2), mug=cup(0.72, -0.2)))


def test_a_seed_gives_one_plan_and_a_library_is_used_only_when_named(tmp_path):
    task, file = shipped("hsr_sorting_2_1"), tmp_path / "solutions.sqlite"
    one, other, storing = (
        plan_to_dict(each)["steps"] for each in (by_rlgp(task, 4), by_rlgp(task, 4), by_rlgp(task, 4, library=file))
    )
    assert one == other == storing
    stored = len(Library(file))
    by_rlgp(task, 5, library=file)
    assert 4 < stored <= len(Library(file)) < 2 * stored
