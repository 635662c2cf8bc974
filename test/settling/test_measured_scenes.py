"""Scenes whose poses are some millimetres off, from the settled poses to plans and their execution."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from execution.simulated_run import Run
from hypothesis import given, settings
from hypothesis import strategies as st
from small_tasks import CUBE, MAT, TABLE, TASKS, at_table, shipped, solved

from tamp_planner import Status, TampError, load_task, plan, validate
from tamp_planner.bench.noise import measured
from tamp_planner.formats.task_file import task_from_dict, task_from_text
from tamp_planner.geometry.relations import Arrangement
from tamp_planner.geometry.support import bounds
from tamp_planner.model.pose import translation
from tamp_planner.settling import settle
from tamp_planner.sim.direct import DirectRobot
from tamp_planner.viewer.exhibit import Exhibit

CASES = Path(__file__).parent / "cases"
FAMILIES = ["blocktower_6_1", "kitchen_5_1", "nonmonotonic_3_1", "hsr_clearing_3_1", "hsr_sorting_4_1", "pr2_shelf_4_1"]


def case(name):
    return load_task(CASES / f"{name}.yaml")


def cube_at(*pose, **more):
    return {"cube": {**CUBE, "pose": list(pose), **more}}


def box_of(task, name):
    return bounds(settle(task).task.scene.bodies[name])


@pytest.mark.parametrize(
    ("name", "steps", "note"),
    [
        ("sunk-4.5mm", ["pick block", "place block pad"], "block raised 4.5 mm onto table"),
        ("lid-floats-6mm", ["pick lid"], "lid lowered 6.0 mm onto block"),
        ("mat-below-table-3mm", ["pick block", "place block pad"], "mat raised 5.0 mm onto table"),
        ("named-pose-table+3mm", ["pick block", "place block pad"], "spot raised 3.0 mm onto table"),
        ("wall-overlap-5mm", ["pick block", "place block pad"], "block shifted 6.0 mm clear of wall"),
        ("drawer-cup+6mm-open", ["open drawer"], "cup1 lowered 6.0 mm onto drawer"),
        ("hsr-floor+8mm", ["open drawer", "pick cup1", "place cup1 inside", "close drawer"], "floor lowered 8.0 mm"),
        ("drawer-pinned-by-contents", ["close drawer"], ""),
        ("pose-on-thin-plate", ["pick cube", "place cube coaster"], ""),
        ("concave-bowl", ["pick bowl"], ""),
        ("concave-mesh", ["pick thing", "place thing mat"], ""),
    ],
)
def test_a_case_is_planned_shown_and_executed(name, steps, note):
    task = case(name)
    result = solved(task, "auto")
    assert list(map(str, result.steps))[: len(steps)] == steps
    assert result.message == (note and f"adjusted within the uncertainty: {note}")
    assert Exhibit(task, result).problem == ""
    run = Run(task, result)
    assert run.reached, run.message


class TestWhatIsSettled:
    def test_no_benchmark_scene_is_changed(self):
        for path in TASKS.glob("*_1.yaml"):
            task = load_task(path)
            settled = settle(task)
            assert not settled.adjustments, path.name
            assert all(body.pose is task.scene.bodies[name].pose for name, body in settled.task.scene.bodies.items())

    @settings(max_examples=40, deadline=None, derandomize=True)
    @given(st.sampled_from(FAMILIES), st.integers(0, 10_000))
    def test_errors_change_no_support_and_settling_twice_changes_nothing(self, name, seed):
        exact = settle(shipped(name)).task
        settled = settle(measured(exact, 0.008, 3, seed)).task
        for body in (body.name for body in exact.scene.bodies.values() if body.movable):
            assert Arrangement(settled.scene).supports(body) == Arrangement(exact.scene).supports(body)
            assert settled.scene.bodies[body].pose[2, 2] > math.cos(0.02)
        assert settle(settled).note == ""

    def test_a_row_of_overlapping_blocks_spreads_out(self):
        row = {f"b{i}": {**CUBE, "pose": [0.5, 0.046 * i, 0.025], "movable": True} for i in range(4)}
        boxes = [box_of(at_table(objects=row), name) for name in row]
        assert all(-0.0016 < boxes[i + 1][0, 1] - boxes[i][1, 1] < 0.002 for i in range(3))

    def test_a_block_beside_a_thin_plate_is_shifted_and_not_lifted(self):
        plate = {"box": [0.1, 0.1, 0.004], "pose": [0.567, -0.2, 0.002]}
        low, high = box_of(at_table(objects={"plate": plate}), "cube")
        assert (high[0], low[2]) == pytest.approx((0.516, 0.0), abs=1e-6)

    def test_a_bridge_rests_on_its_piers_and_not_on_the_table_under_its_middle(self):
        piers = {f"pier{y}": {"box": [0.06, 0.03, 0.012], "pose": [0.5, y, 0.006]} for y in (-0.1, -0.3)}
        for height in (0.037, 0.031, 0.042):
            bridge = cube_at(0.5, -0.2, height, box=[0.05, 0.2, 0.05])
            assert box_of(at_table(objects=piers | bridge), "cube")[0, 2] == pytest.approx(0.012)

    def test_rails_hold_a_body_up_but_one_edge_that_is_level_with_it_does_not(self):
        rails = {f"rail{y}": {"box": [0.2, 0.004, 0.01], "pose": [0.5, y, 0.005]} for y in (-0.185, -0.215)}
        assert settle(at_table(objects=rails | cube_at(0.5, -0.2, 0.035))).note == ""
        edge = {"box": [0.1, 0.1, 0.006], "pose": [0.57, -0.2, 0.003]}
        assert box_of(at_table(objects={"edge": edge, **cube_at(0.5, -0.2, 0.031)}), "cube")[0, 2] == pytest.approx(0)

    def test_a_block_sunk_into_a_mesh_rests_on_its_top(self, tmp_path):
        corners = [f"v {x} {y} {z}" for z in (0, 0.012) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
        sides = ["f 4 3 2 1", "f 5 6 7 8", "f 1 2 6 5", "f 2 3 7 6", "f 3 4 8 7", "f 4 1 5 8"]
        (tmp_path / "board.obj").write_text("\n".join(corners + sides))
        board = {"mesh": str(tmp_path / "board.obj"), "scale": [0.1, 0.1, 1], "pose": [0.5, -0.2, 0.1]}
        task = at_table(objects={"board": board, **cube_at(0.5, -0.2, 0.128)})
        assert box_of(task, "cube")[0, 2] == pytest.approx(0.112)

    def test_a_fixed_stand_on_which_a_body_rests_exactly_keeps_its_gap(self):
        stand = {"box": [0.1, 0.1, 0.02], "pose": [0.5, -0.2, 0.015]}
        assert settle(at_table(objects={"stand": stand, **cube_at(0.5, -0.2, 0.05)})).note == ""

    def test_an_inlay_stays_flush(self):
        hob = {"box": [0.2, 0.2, 0.01], "pose": [0.5, 0.2, -0.005]}
        assert settle(at_table("(on cube hob)", {"hob": hob})).note == ""

    def test_a_region_comes_down_onto_its_parent(self):
        objects, regions = {"table": TABLE, "cube": CUBE}, {"mat": {**MAT, "pose": [0, 0.3, 0.028, 0.04, 0, 0]}}
        task = task_from_dict({"robot": "panda", "objects": objects, "regions": regions, "goal": "(on cube mat)"})
        assert "mat lowered 8.0 mm onto table, straightened by 2.3 degrees" in solved(task).message

    def test_named_poses_in_a_tower_follow_the_table(self):
        objects = {"table": {**TABLE, "pose": [0.52, 0, -0.013]}, "top": {**CUBE, "pose": [0.5, -0.1, 0.025]}}
        poses = {"second": [0.5, 0.2, 0.075], "first": [0.5, 0.2, 0.025]}
        settled = settle(at_table("(and (at cube first) (at top second))", objects, poses=poses)).task
        assert [settled.scene.poses[name][2, 3] for name in ("first", "second")] == pytest.approx([0.032, 0.082])

    def test_a_table_that_rises_into_a_fixed_robot_is_lowered(self):
        task = at_table(objects={"table": {"box": [2, 1.6, 0.04], "pose": [0.5, 0, -0.012]}})
        assert "table lowered 8.0 mm" in solved(task).message

    def test_the_contents_of_a_drawer_ride_along_but_cannot_be_taken(self):
        task = case("drawer-pinned-by-contents")
        keys = replace(task.scene.bodies["keys"], movable=False)
        task = replace(task, scene=replace(task.scene, bodies={**task.scene.bodies, "keys": keys}))
        assert Run(task, solved(task)).truth.scene.bodies["keys"].pose[1, 3] == pytest.approx(-1.52, abs=0.03)
        assert plan(replace(task, goal=replace(task.goal, text="(holding keys)"))).status is Status.UNSOLVABLE


class TestUncertainty:
    def test_a_deeper_overlap_names_both_bodies_and_the_depth(self):
        result = plan(at_table(objects=cube_at(0.5, -0.2, 0.0)))
        assert (result.status, result.objects) == (Status.INVALID_START, ("cube", "table"))
        assert "cube is 25.0 mm inside table" in result.message

    def test_a_task_or_an_object_may_allow_more_or_less(self):
        assert "raised 25.0 mm" in solved(at_table(objects=cube_at(0.5, -0.2, 0.0), uncertainty=0.02)).message
        assert "raised 25.0 mm" in solved(at_table(objects=cube_at(0.5, -0.2, 0.0, uncertainty=0.02))).message
        assert plan(at_table(objects=cube_at(0.5, -0.2, 0.017, uncertainty=0.002))).status is Status.INVALID_START
        assert settle(at_table(objects=cube_at(0.5, -0.2, 0.031, 0.05, 0, 0), uncertainty=0)).note == ""

    def test_millimetres_are_refused(self):
        with pytest.raises(TampError, match=r"uncertainty is from 0 to 0\.1, in metres"):
            at_table(uncertainty=8)

    def test_a_named_pose_deep_in_the_table_is_refused(self):
        wall = {"box": [0.1, 0.1, 0.2], "pose": [0.545, 0.2, 0.1]}
        result = plan(at_table("(at cube spot)", {"wall": wall}, poses={"spot": [0.5, 0.2, 0.025]}))
        assert result.status is Status.NO_ROOM
        assert "cube would be 30.0 mm inside wall" in result.message

    def test_an_overlap_that_the_goal_does_not_concern_is_no_objection(self):
        assert solved(at_table(objects={"other": {**CUBE, "pose": [0.7, 0, -0.005], "movable": True}}))

    def test_nothing_is_out_of_reach_by_less_than_its_uncertainty(self):
        def outcome(x, uncertainty):
            task = at_table("(holding cube)", cube_at(x, 0, 0.3), uncertainty=uncertainty)
            return plan(task, time_limit=1).status

        short = float(plan(at_table("(holding cube)", cube_at(2, 0, 0.3))).message.split("at least ")[1].split()[0])
        assert outcome(2.03 - short, 0) is Status.OUT_OF_REACH
        assert outcome(2.03 - short, 0.05) is Status.TIMEOUT

    def test_a_plan_for_the_poses_as_given_is_still_valid(self):
        task = at_table(objects=cube_at(0.5, -0.2, 0.033))
        literal = solved(replace(task, uncertainty=0))
        verdict = validate(task, literal)
        assert verdict.valid
        assert "fits the poses as given" in verdict.notes[0]
        assert np.array_equal(Exhibit(task, literal).task.scene.bodies["cube"].pose, task.scene.bodies["cube"].pose)


class TestSlopes:
    def test_a_steep_one_is_refused_at_once(self):
        result = plan(case("ramp-9deg"))
        assert result.status is Status.NO_ROOM
        assert "pad is too steep for block: it slopes by 9.0 degrees" in result.message

    def test_a_gentle_one_is_used_as_it_is(self):
        text = (CASES / "ramp-9deg.yaml").read_text().replace("0.1571", "0.1222")
        assert solved(task_from_text(text)).message == ""

    def test_a_block_rests_square_on_it(self):
        ramp = {"box": [0.3, 0.3, 0.01], "pose": [0.5, -0.2, 0.1, 0.12, 0, 0]}
        scene = settle(at_table(objects={"ramp": ramp, **cube_at(0.5, -0.2, 0.137, 0.08, 0, 0)})).task.scene
        on_ramp = np.linalg.inv(scene.bodies["ramp"].pose) @ scene.bodies["cube"].pose
        assert on_ramp[2] == pytest.approx([0, 0, 1, 0.03], abs=1e-4)


@pytest.mark.parametrize("thickness", [0.004, 0.005, 0.006, 0.008, 0.01, 0.011])
def test_a_named_pose_on_a_thin_plate_is_on_the_plate(thickness):
    plate = {"box": [0.1, 0.1, thickness], "pose": [0.5, 0.2, thickness / 2]}
    task = at_table("(at cube spot)", {"plate": plate}, poses={"spot": [0.5, 0.2, 0.025 + thickness]})
    assert str(solved(task).steps[-1]) == "place cube plate"


@pytest.mark.parametrize("error", [(0.005, -0.004, -0.006), (-0.006, 0.005, 0.007)])
def test_a_body_seen_off_in_the_hand_and_where_it_was_put_stops_nothing(error):
    class Biased(DirectRobot):
        """From the grasp on, it sees the cube off by the error."""

        grasped = False

        def attach(self, body, link):
            super().attach(body, link)
            self.grasped = True
            self.scene_version += 1

        def observe(self):
            task = super().observe()
            if not self.grasped:
                return task
            cube = replace(task.scene.bodies["cube"], pose=translation(error) @ task.scene.bodies["cube"].pose)
            hand = task.robot.link_poses(task.start)["panda_hand"]
            held = task.held and replace(task.held, link_from_body=np.linalg.inv(hand) @ cube.pose)
            # A far object that comes and goes makes the executor check the rest of the plan at every chance.
            moth = replace(cube, name="moth", pose=translation((3, self.now(), 3)), movable=False)
            bodies = {**task.scene.bodies, "cube": cube, "moth": moth}
            self.scene_version += 1
            return replace(task, held=held, scene=replace(task.scene, bodies=bodies))

    objects, regions = {"table": TABLE, "cube": CUBE}, {"mat": {**MAT, "size": [0.056, 0.056]}}
    task = task_from_dict({"robot": "panda", "objects": objects, "regions": regions, "goal": "(on cube mat)"})
    run = Run(task, solved(task), world=Biased)
    assert run.reached, run.message
    assert run.faults == ()
