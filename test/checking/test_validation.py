"""A sound plan, spoilt in each of the ways that a plan can be."""

from dataclasses import replace

import numpy as np
import pytest

from tamp_planner.checking.motions import first_fault
from tamp_planner.checking.validation import fault_in_steps, validate
from tamp_planner.formats.folders import shipped_folder
from tamp_planner.formats.plan_file import load_plan
from tamp_planner.formats.task_file import load_task, task_from_dict
from tamp_planner.geometry.mirror import Mirror
from tamp_planner.model.errors import Status
from tamp_planner.model.plan import Attach, Detach, GripperMove, Move, Plan, Step, cost_of
from tamp_planner.model.pose import inverse, rotation, translation
from tamp_planner.model.scene import Body
from tamp_planner.model.shapes import Box, Part
from tamp_planner.model.task import Held, JointGoal, Source
from tamp_planner.skills.domain import with_movables

TASKS = shipped_folder() / "benchmarks/tasks"
TASK = with_movables(load_task(TASKS / "hsr_clearing_1_1.yaml"))
PLAN = load_plan(TASKS / "hsr_clearing_1_1.plan.json")
OPEN, PICK, PLACE, CLOSE = PLAN.steps
CUP = TASK.scene.bodies["cup1"]


def plan_of(*steps):
    return replace(PLAN, steps=steps, cost=cost_of(steps))


def with_segment(step, index, *segments):
    spoilt = replace(step, segments=(*step.segments[:index], *segments, *step.segments[index + 1 :]))
    return plan_of(*(spoilt if other is step else other for other in PLAN.steps))


def with_move(step, index, **changes):
    move = step.segments[index]
    return with_segment(step, index, replace(move, **{key: how(getattr(move, key)) for key, how in changes.items()}))


def nudged(row, column, by):
    def change(values):
        values = values.copy()
        values[row, column] += by
        return values

    return change


def with_body(body, task=TASK):
    return replace(task, scene=replace(task.scene, bodies={**task.scene.bodies, body.name: body}))


def cube(name, side, pose, movable=False):
    return Body(name, (Part(Box((side, side, side))),), pose, movable=movable)


def state_after(steps, task=TASK):
    """The task as it stands after some steps."""
    mirrors = [Mirror(task)]
    assert first_fault(task, steps, lambda mirror, _: mirrors.append(mirror)) is None
    mirror = mirrors[-1]
    for name, body in task.scene.bodies.items():
        if body.joint:
            value = (inverse(body.pose) @ mirror.pose(name))[:3, 3] @ body.joint.axis
            task = with_body(replace(body, joint=replace(body.joint, value=value)), task)
        else:
            task = with_body(replace(body, pose=mirror.pose(name)), task)
    held = next((Held(name, load.link, load.link_from_body) for name, load in mirror.loads.items()), None)
    return replace(task, start=dict(zip(task.robot.driven, mirror.state, strict=True)), held=held)


def test_the_example_plan_is_valid_in_any_letter_case():
    verdict = validate(TASK, PLAN)
    assert verdict and verdict.fault is None and "accelerations" in verdict.notes[0]
    shouted = with_segment(PICK, 3, Attach("CUP1", "Hand_Palm_Link")).steps
    assert validate(TASK, plan_of(OPEN, replace(shouted[1], action="PICK", args=("Cup1",)), PLACE, CLOSE))


SPOILT_PLANS = {
    "status is timeout": Plan(Status.TIMEOUT),
    "for the robot pr2": replace(PLAN, robot="pr2"),
    "starts with odom_x at 0.5": replace(PLAN, start={**PLAN.start, "odom_x": 0.5}),
    "does not name odom_y": replace(PLAN, start={"odom_x": PLAN.start["odom_x"]}),
    "gives its cost as 1.000": replace(PLAN, cost=1.0),
    "(closed drawer) is false": plan_of(OPEN, PICK, PLACE),
    "but the robot has it at": plan_of(PICK, PLACE),
    "rise strictly": with_move(PICK, 1, times=lambda times: times[::-1]),
    "at rest": with_move(PICK, 1, velocities=nudged(-1, 0, 0.01)),
    "not finite": with_move(PICK, 1, positions=nudged(2, 0, np.nan)),
    "moves at": with_move(PICK, 1, times=lambda times: times / 3),
    "accelerates at": with_move(OPEN, 4, velocities=nudged(5, 0, 0.1)),
    "arm_lift_joint at -": with_move(PICK, 1, positions=nudged(2, 3, -1.0)),
    "no driven joint elbow": with_move(PICK, 1, joints=lambda joints: ("elbow", *joints[1:])),
    "not a finger joint": with_segment(PICK, 0, GripperMove(("odom_x",), (0.0,))),
    "hits wall": with_move(
        PICK, 1, **dict.fromkeys(("times", "positions", "velocities"), lambda values: values[[0, -1]])
    ),
    "hits cup1": with_segment(PICK, 2, GripperMove(("hand_motor_joint",), (0.1,))),
    "from opposite sides": with_segment(PICK, 2),
    "not a link of a hand": with_segment(PICK, 3, Attach("cup1", "head_pan_link")),
    "no object ghost": with_segment(PICK, 3, Attach("ghost", "hand_palm_link")),
    "table is not movable": with_segment(PICK, 3, Attach("table", "hand_palm_link")),
    "while cup1 is still held": with_segment(PICK, 3, PICK.segments[3], Attach("drawer", "hand_palm_link")),
    "not between the fingers": with_segment(PICK, 3, PICK.segments[3], PICK.segments[0]),
    "no surface within 5 mm": with_segment(PICK, 4, PICK.segments[4], Detach("cup1")),
    "let go but not held": with_segment(PICK, 0, Detach("cup1")),
    "off its joint": with_move(OPEN, 4, positions=nudged(8, 3, 0.012)),
    "(on cup1 table) is false after it": plan_of(OPEN, PICK, replace(PLACE, args=("cup1", "table")), CLOSE),
    "which the action does not name": plan_of(replace(OPEN, action="move", args=()), PICK, PLACE, CLOSE),
    "no such action": plan_of(*PLAN.steps, Step("dance")),
}


@pytest.mark.parametrize("message", SPOILT_PLANS)
def test_a_spoilt_plan_is_refused(message):
    verdict = validate(TASK, SPOILT_PLANS[message])
    assert not verdict and message in verdict.message


DRAWER = TASK.scene.bodies["drawer"]
CHANGED_TASKS = {
    "may not be taken from the": with_body(replace(CUP, approaches=("bottom",))),
    "taken from under lid": with_body(cube("lid", 0.004, CUP.pose @ translation((0, 0, 0.052)), True)),
    "not held by its handle": with_body(replace(DRAWER, joint=replace(DRAWER.joint, handle=(-0.31, 0.1, 0.07)))),
    "tilts by": with_body(replace(CUP, max_tilt=0.001)),
    "odom_x at": replace(TASK, bounds=(-1.0, -5.0, 5.0, 5.0)),
    "rider hits cabinet": with_body(
        Body("rider", (Part(Box((0.02, 0.02, 0.2))),), DRAWER.pose @ translation((0.1, 0.15, 0.1)), movable=True),
        with_body(
            replace(TASK.scene.bodies["cabinet"], parts=(Part(Box((0.02, 0.5, 0.02)), translation((0, 0, 0.6))),))
        ),
    ),
    "odom_x ends at": replace(TASK, goal=JointGoal({"odom_x": 0.0})),
}


@pytest.mark.parametrize("message", CHANGED_TASKS)
def test_a_plan_is_refused_for_a_task_that_asks_more(message):
    verdict = validate(CHANGED_TASKS[message], PLAN)
    assert not verdict and message in verdict.message


@pytest.mark.parametrize(("upright", "message"), [(True, "not set down upright"), (False, "would topple")])
def test_a_body_must_be_set_down_on_a_face(upright, message):
    task = state_after([OPEN, replace(PICK, segments=PICK.segments[:4])])
    stick = Body("cup1", (Part(Box((0.02, 0.02, 0.2))),), CUP.pose @ rotation((1, 0, 0), 0.5), True, upright=upright)
    drop = (stick.outline @ stick.pose[2, :3]).min() + 0.05
    task = with_body(replace(stick, pose=translation((0, 0, -drop)) @ stick.pose), task)
    assert message in first_fault(task, [Step("place", ("cup1", "table"), (Detach("cup1"),))]).message


def test_added_actions_need_their_preconditions():
    domain = """(define (domain d) (:predicates (stored ?o))
        (:action store :parameters (?o) :precondition (on ?o inside) :effect (stored ?o)))"""
    task, store = replace(TASK, domain=Source(domain), goal=Source("(stored cup1)")), Step("store", ("cup1",))
    assert validate(task, plan_of(OPEN, PICK, PLACE, store))
    assert "precondition (on cup1 inside) is false" in validate(task, plan_of(OPEN, store, PICK, PLACE)).message
    assert "(stored cup1) is false" in validate(task, PLAN).message
    moving = replace(store, segments=CLOSE.segments[:1])
    assert "moves nothing" in validate(task, plan_of(OPEN, PICK, PLACE, moving)).message


@pytest.mark.parametrize(("step", "segment"), [(0, 4), (1, 4), (2, 2)])
def test_the_rest_of_a_plan_is_checked_against_the_present_scene(step, segment):
    current = PLAN.steps[step]
    task = state_after([*PLAN.steps[:step], replace(current, segments=current.segments[:segment])])
    rest = [replace(current, segments=current.segments[segment:]), *PLAN.steps[step + 1 :]]
    assert fault_in_steps(task, rest, under_way=True) is None
    last = CLOSE.segments[-1]
    hand = task.robot.link_poses({**task.start, **dict(zip(last.joints, last.positions[-1], strict=True))})
    fault = fault_in_steps(with_body(cube("cat", 0.05, hand["hand_palm_link"]), task), rest, under_way=True)
    assert fault.bodies[0] == "cat" and isinstance(rest[fault.step].segments[fault.segment], Move)


def test_no_steps_are_valid_only_if_the_goal_already_holds():
    assert validate(replace(TASK, goal=Source("(on cup1 table)")), plan_of())
    assert not validate(TASK, plan_of())


@pytest.mark.parametrize("closing_again", [False, True])
def test_fingers_that_open_in_the_air_drop_the_body(closing_again):
    task, (opening, _, closing, *_) = replace(TASK, goal=Source("(holding cup1)")), PICK.segments
    assert validate(task, plan_of(OPEN, PICK))
    dropping = replace(PICK, segments=(*PICK.segments, opening, *[closing] * closing_again))
    assert "not between the fingers" in validate(task, plan_of(OPEN, dropping)).message


@pytest.mark.parametrize("bounds", [{}, {"bounds": [-3, -3, 3, 3]}], ids=["unbounded", "bounded"])
def test_a_locked_base_may_not_drive(bounds):
    task = task_from_dict({"robot": "hsr", "objects": {}, "goal": "(hand-empty)", "locked": ["base"], **bounds})
    drive = Move(("odom_x",), np.array([0.0, 100.0]), np.array([[0.0], [0.5]]), np.zeros((2, 1)))
    assert "odom_x at 0.5000 is outside its range" in first_fault(task, [Step("move", (), (drive,))]).message


def test_a_body_named_like_a_finger_can_be_picked():
    task, link = state_after([OPEN]), "hand_l_distal_link"
    bodies = {name: body for name, body in task.scene.bodies.items() if name != "cup1"}
    scene = replace(task.scene, bodies={**bodies, link: replace(CUP, name=link)})
    pick = with_segment(PICK, 3, Attach(link, "hand_palm_link")).steps[1]
    assert first_fault(replace(task, scene=scene), [pick]) is None


@pytest.mark.parametrize(
    ("heights", "speed", "message"),
    [
        ((0.0, 0.0, 0.1), 0.01, "arm_lift_joint reaches -0.0074 on the controller's curve after point 1"),
        ((0.6, 0.69, 0.69), 0.01, "arm_lift_joint reaches 0.6974 on the controller's curve after point 2"),
        ((0.008, 0.008, 0.1), 0.01, None),
        ((0.0, 0.0, 0.1), 0.00005, None),
    ],
)
def test_the_curve_between_points_keeps_to_the_joints_range(heights, speed, message):
    start = {"joints": {"arm_lift_joint": heights[0]}}
    task = task_from_dict({"robot": "hsr", "start": start, "objects": {}, "goal": "(hand-empty)"})
    move = Move(("arm_lift_joint",), np.array([0.0, 5, 10]), np.c_[list(heights)], np.c_[[0, speed, 0]])
    fault = first_fault(task, [Step("move", (), (move,))])
    assert message in fault.message if message else fault is None


def test_a_check_can_be_stopped():
    with pytest.raises(ZeroDivisionError):
        first_fault(TASK, PLAN.steps, checkpoint=lambda: 1 / 0)
