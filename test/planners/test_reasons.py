import json
from pathlib import Path

import numpy as np
import pytest
import trimesh
from hypothesis import given
from hypothesis import strategies as st
from small_tasks import TASKS, after_asking, problem_of, shipped, solved

from tamp_planner import load_task, plan
from tamp_planner.formats.task_file import task_from_dict
from tamp_planner.model.errors import Blocked, NoGrasp, NoRoom, OutOfReach, Status
from tamp_planner.model.pose import apply
from tamp_planner.planners.core.algorithms import ALGORITHMS
from tamp_planner.planners.infeasibility import rule_out
from tamp_planner.planners.infeasibility.reach import Reach

TABLE = {"box": [0.8, 1.6, 0.04], "pose": [0.55, 0, -0.02]}
HERE, THERE = (0.45, -0.25), (0.45, 0.25)


def cube(at=HERE, size=(0.04, 0.04, 0.04), z=0.0, **more):
    return {"box": list(size), "pose": [*at, z + size[2] / 2], "movable": True, **more}


def tray(size=(0.2, 0.2), parent="table", at=(-0.1, 0.25, 0.02)):
    return {"parent": parent, "pose": list(at), "size": list(size)}


def walls(at, side=0.3, yaw=0.0, without=(), lid_gap=0.0, z=0.0):
    """A box of four walls and a lid that stands on whatever is below."""
    half = side / 2
    parts = {
        "front": ([0.01, side, side], [-half, 0, half]),
        "back": ([0.01, side, side], [half, 0, half]),
        "left": ([side, 0.01, side], [0, half, half]),
        "right": ([side, 0.01, side], [0, -half, half]),
        "lid": ([side, side, 0.01], [0, 0, side + 0.005 + lid_gap]),
    }
    shapes = [{"box": size, "pose": pose} for name, (size, pose) in parts.items() if name not in without]
    return {"pose": [*at, z, 0, 0, yaw], "shapes": shapes}


def scene(goal="(on cup tray)", regions=None, robot="panda", extra=None, **objects):
    data = {"robot": robot, "objects": {"table": TABLE, "cup": cube(), **objects}, "goal": goal, **(extra or {})}
    return task_from_dict(json.loads(json.dumps({**data, "regions": regions or {"tray": tray()}})), Path())


def reason(task):
    try:
        problem = problem_of(task)
        rule_out(problem.context, problem.symbolic)
    except (Blocked, NoGrasp, NoRoom, OutOfReach) as error:
        return error
    return None


FAR = {"far_table": {"box": [0.5, 0.5, 0.04], "pose": [3, 0, -0.02]}}
IMPOSSIBLE = {
    Status.OUT_OF_REACH: (lambda: scene(cup=cube((3, 0)), **FAR), ["cup"]),
    Status.NO_GRASP: (lambda: scene(cup=cube(size=(0.12, 0.13, 0.14))), ["cup", "120 mm", "76 mm"]),
    Status.NO_ROOM: (lambda: scene(regions={"tray": tray((0.03, 0.2))}), ["cup", "tray"]),
    Status.BLOCKED: (lambda: scene(safe=walls(HERE)), ["cup", "safe"]),
    Status.UNSOLVABLE: (
        lambda: scene("(and (on cup tray) (holding mug))", mug=cube(THERE, movable=False)),
        ["(holding mug)"],
    ),
    Status.INVALID_START: (lambda: scene(post={"box": [0.1, 0.1, 0.1], "pose": [0, 0, 0.3]}), ["post", "panda_link"]),
    Status.INVALID_REQUEST: (lambda: scene("(on cup trey)"), ["trey", "tray"]),
}


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("status", IMPOSSIBLE, ids=lambda status: status.label)
def test_each_failure_has_its_status_and_names_its_cause(status, algorithm):
    task, words = IMPOSSIBLE[status]
    result = plan(task(), algorithm, time_limit=60)
    assert (result.status, result.steps) == (status, ()), result.message
    assert all(word in result.message for word in words), result.message


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_what_no_bound_proves_times_out_with_the_step_and_the_obstacle(algorithm):
    """The cube would pass the open side, but the hand has no room above it."""
    task = scene(cup=cube(grasps=["top"]), hood=walls(HERE, side=0.1, without=["front"]))
    assert plan(task, algorithm, cancelled=after_asking(0)).status is Status.CANCELLED
    results = (plan(task, algorithm, time_limit=limit) for limit in (0.4, 2, 10, 60))
    result = next(result for result in results if "failed most" in result.message)
    assert result.status is Status.TIMEOUT
    assert all(word in result.message for word in ("'pick cup'", "in the way: ", "hood", "attempt got")), result.message
    assert "cup" in result.objects


def test_the_easy_half_of_a_goal_is_not_planned_alone():
    result = plan(scene("(and (on cup tray) (on mug tray))", mug=cube((3, 0)), **FAR))
    assert (result.status, result.steps, result.objects) == (Status.OUT_OF_REACH, (), ("mug",))


@pytest.mark.parametrize("seed", range(3))
def test_one_possible_way_is_enough(seed):
    regions = {"near": tray((0.03, 0.03), at=(-0.1, -0.1, 0.02)), "far": tray(at=(0, 0.35, 0.02))}
    task = scene("(exists (?r - region) (on cup ?r))", regions)
    assert solved(task, "auto", seed=seed).steps[-1].args == ("cup", "far")


def test_every_way_of_a_disjunction_must_be_impossible():
    objects = {"mug": cube((3, 0)), "crate": cube(THERE, (0.2, 0.2, 0.2)), **FAR}
    assert reason(scene("(or (holding mug) (holding crate))", **objects))
    assert not reason(scene("(or (holding mug) (holding crate) (holding cup))", **objects))


def test_an_impossible_object_that_the_goal_does_not_need_is_no_reason():
    assert not reason(scene(mug=cube((3, 0)), crate=cube((0.8, 0), (0.2, 0.2, 0.2)), **FAR))
    assert not reason(scene("(and (on cup tray) (on mug far_table))", mug=cube((3, 0)), **FAR))


def test_what_lies_on_the_target_must_be_movable_too():
    error = reason(scene(slab=cube(size=(0.2, 0.2, 0.2), z=0.04)))
    assert isinstance(error, NoGrasp) and error.objects == ("slab",)


def test_a_domain_of_the_user_is_followed_back_to_its_skills(tmp_path):
    task = shipped("kitchen_3_1")
    text = (TASKS / "kitchen_3_1.yaml").read_text().replace("kitchen.pddl", str(TASKS / "kitchen.pddl"))
    size = next(line for line in text.splitlines() if line.startswith("  stove:") and "size" in line).split("size")[1]
    (tmp_path / "task.yaml").write_text(text.replace(size, ": [0.01, 0.01]}"))
    assert not reason(task)
    assert isinstance(reason(load_task(tmp_path / "task.yaml")), NoRoom)


class TestReach:
    def test_a_far_place(self):
        error = reason(scene("(on cup far_table)", **FAR))
        assert isinstance(error, OutOfReach) and "far_table" in str(error)
        assert isinstance(reason(scene("(at cup p)", extra={"poses": {"p": [3, 0, 0.02]}}, **FAR)), OutOfReach)

    def test_a_long_table_is_in_reach_if_its_near_end_is(self):
        assert not reason(scene("(on cup bench)", bench={"box": [6, 0.3, 0.04], "pose": [3.3, 0.5, 0.02]}))

    @pytest.mark.parametrize("robot", ["hsr", "pr2"])
    def test_a_mobile_robot_reaches_far_but_not_high_or_out_of_its_bounds(self, robot):
        def at(height, **extra):
            table = {"box": [0.6, 0.6, 0.04], "pose": [6, 0, height - 0.02]}
            return scene("(holding cup)", robot=robot, extra=extra, table=table, cup=cube((6, 0), z=height))

        assert not reason(at(0.7))
        assert isinstance(reason(at(2.6)), OutOfReach)
        assert isinstance(reason(at(0.7, bounds=[-3, -3, 3, 3])), OutOfReach)
        assert isinstance(reason(at(0.7, locked=["base"])), OutOfReach)

    def test_a_drawer_brings_what_lies_in_it_nearer(self):
        def drawer(stroke):
            joint = {"type": "prismatic", "axis": [-1, 0, 0], "open": stroke}
            body = {"box": [1.0, 0.3, 0.02], "pose": [1.0, 0, 0.2], "joint": joint, "handle": [-0.5, 0, 0]}
            return scene("(holding cup)", drawer=body, cup=cube((1.4, 0), z=0.21))

        assert isinstance(reason(drawer(0.05)), OutOfReach)
        assert not reason(drawer(0.6))

    @pytest.mark.parametrize("robot", ["panda", "hsr", "pr2"])
    def test_no_configuration_puts_the_pads_outside_the_bound(self, robot):
        context = problem_of(scene(robot=robot, table={**TABLE, "pose": [2, 0, -0.02]}, cup=cube((2, 0)))).context
        reach, space = Reach(context), context.space
        for arm, solver in context.solvers.items():
            hand = context.end_effectors[arm]
            pads = apply(hand.axes, hand._pad_end(np.array([hand.narrowest, hand.widest])))
            configurations = space.sample(context.rng, 600, context.start, space.of_arm(arm))
            configurations[:, space.base[:2]] = space.upper[space.base[:2]]
            assert max(reach.shortfall(apply(pose, pads)[:1]) for pose in solver.hand_poses(configurations)) < 0


class TestWidth:
    @pytest.mark.parametrize(
        ("shape", "refused"),
        [
            ({"box": [0.075, 0.2, 0.1]}, False),
            ({"box": [0.081, 0.2, 0.1]}, True),
            ({"cylinder": {"radius": 0.037, "height": 0.1}}, False),
            ({"cylinder": {"radius": 0.05, "height": 0.1}}, True),
            ({"sphere": 0.05}, True),
            ({"shapes": [{"box": [0.15, 0.15, 0.1]}, {"box": [0.02, 0.02, 0.06], "pose": [0, 0, 0.08]}]}, False),
        ],
    )
    def test_a_body_is_too_wide_only_if_every_part_is(self, shape, refused):
        error = reason(scene("(holding cup)", cup={**shape, "pose": [*HERE, 0.05]}))
        assert isinstance(error, NoGrasp) if refused else error is None

    def test_a_flat_body_is_too_wide_unless_it_overhangs(self):
        book = (0.15, 0.2, 0.03)
        assert "150 mm wide and lies flat on table" in str(reason(scene("(holding cup)", cup=cube(size=book))))
        assert not reason(scene("(holding cup)", cup=cube((0.45, -0.75), book)))

    def test_a_mesh_is_measured_across_its_own_faces(self, tmp_path):
        def turned(thickness):
            mesh = trimesh.creation.box((thickness, 0.2, 0.1))
            mesh.apply_transform(trimesh.transformations.rotation_matrix(0.8, (0, 0, 1))).export(
                tmp_path / f"{thickness}.stl"
            )
            return scene("(holding cup)", cup={"mesh": str(tmp_path / f"{thickness}.stl"), "pose": [*HERE, 0.05]})

        assert not reason(turned(0.05))
        assert "90 mm" in str(reason(turned(0.09)))

    def test_a_body_in_the_hand_needs_no_grasp(self):
        extra = {"start": {"holding": "cup", "joints": {"panda_finger_joint1": 0.039}}}
        assert not reason(scene(cup={"box": [0.078] * 3, "pose": [0.307, 0, 0.47]}, extra=extra))


class TestRoom:
    def test_a_stick_fits_along_the_diagonal(self):
        assert not reason(scene(cup=cube(size=(0.25, 0.02, 0.04))))
        assert isinstance(reason(scene(cup=cube(size=(0.28, 0.02, 0.04)))), NoRoom)

    def test_a_body_that_may_be_turned_over_fits_on_its_end(self):
        regions, stick = {"tray": tray((0.06, 0.06))}, (0.15, 0.04, 0.04)
        assert isinstance(reason(scene(regions=regions, cup=cube(size=stick))), NoRoom)
        assert not reason(scene(regions=regions, cup=cube(size=stick, upright=False)))

    def cubes(self, count, size):
        cubes = {f"c{n}": cube((0.3 + 0.06 * (n % 5), -0.7 + 0.06 * (n // 5))) for n in range(count)}
        return scene(f"(and {' '.join(f'(on {name} tray)' for name in cubes)})", {"tray": tray(size)}, **cubes)

    @pytest.mark.parametrize(("count", "size"), [(2, (0.065, 0.065)), (3, (0.045, 0.115)), (10, (0.12, 0.12))])
    def test_too_many_for_one_region(self, count, size):
        error = reason(self.cubes(count, size))
        assert isinstance(error, NoRoom) and "tray" in str(error) and "c0" in str(error)

    @given(st.integers(1, 4), st.integers(1, 4))
    def test_a_grid_that_just_fits_is_never_refused(self, rows, columns):
        assert not reason(self.cubes(rows * columns, (0.04 * rows, 0.04 * columns)))


class TestWalls:
    @pytest.mark.parametrize("yaw", [0.0, 0.3, 2.0])
    @pytest.mark.parametrize("goal", ["(on cup tray)", "(holding cup)"])
    def test_sealed_in_at_any_turn(self, goal, yaw):
        error = reason(scene(goal, safe=walls(HERE, 0.1, yaw)))
        assert isinstance(error, Blocked) and error.objects[:2] == ("cup", "safe")

    @given(st.sampled_from(["front", "back", "left", "right", "lid"]), st.floats(-3, 3), st.floats(0.1, 0.3))
    def test_one_open_side_is_enough(self, side, yaw, size):
        assert not reason(scene(safe=walls(HERE, size, yaw, [side])))

    def test_a_slot_must_be_wide_enough_for_the_body(self):
        assert "no opening is wide enough" in str(reason(scene(safe=walls(HERE, lid_gap=0.025))))
        assert not reason(scene(safe=walls(HERE, lid_gap=0.04)))

    def test_a_sealed_place(self):
        error = reason(scene(safe=walls(THERE)))
        assert isinstance(error, Blocked) and "tray" in str(error) and "safe" in error.objects

    def test_a_place_that_a_fixed_body_fills(self):
        error = reason(scene(crate={"box": [0.25, 0.25, 0.2], "pose": [*THERE, 0.1]}))
        assert isinstance(error, Blocked) and "crate" in error.objects
        assert not reason(scene(crate={"box": [0.1, 0.25, 0.2], "pose": [*THERE, 0.1]}))

    def test_a_lid_that_can_move_or_be_touched_seals_nothing(self):
        pot, lid = walls(HERE, without=["lid"]), {"box": [0.3, 0.3, 0.01], "pose": [*HERE, 0.305]}
        assert isinstance(reason(scene(pot=pot, lid=lid)), Blocked)
        assert not reason(scene(pot=pot, lid={**lid, "movable": True}))
        assert not reason(scene(pot=pot, lid=lid, extra={"allowed_contacts": [["lid", "cup"]]}))

    def test_a_robot_in_the_same_room_is_not_shut_out(self):
        table = {"box": [0.3, 0.3, 0.04], "pose": [0.55, 0, 0.58]}
        room = {"robot": "hsr", "table": table, "cup": cube((0.55, 0), z=0.6)}
        assert not reason(scene("(holding cup)", booth=walls((0.3, 0), 1.3), **room))
        assert isinstance(reason(scene("(holding cup)", booth=walls((0.9, 0), 1.1), **room)), Blocked)


def test_no_benchmark_task_is_ruled_out():
    refused = {path.stem: error for path in TASKS.glob("*_1.yaml") if (error := reason(load_task(path)))}
    assert not refused
