"""Skills, bases and cost terms plug in as the architecture page says, and planning keeps no hidden state."""

import runpy
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from small_tasks import CUBE, at_table, context_of, shipped, solved, steps_of
from test_manual import ROOT, blocks

from tamp_planner import plan, validate
from tamp_planner.checking.motions import first_fault
from tamp_planner.embodiment import bases
from tamp_planner.embodiment.bases.holonomic import HolonomicBase
from tamp_planner.formats.plan_file import plan_to_dict
from tamp_planner.formats.task_file import task_from_dict
from tamp_planner.geometry.mode import Attachment
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.plan import Attach, Move, Step
from tamp_planner.model.pose import to_values, translation
from tamp_planner.model.task import Source
from tamp_planner.motion import objectives
from tamp_planner.motion.objectives.cost_term import CostTerm
from tamp_planner.motion.path import CLOSE, Path
from tamp_planner.motion.shortening import shortened
from tamp_planner.skills import registry
from tamp_planner.skills.domain import ground_task, with_movables
from tamp_planner.skills.pick import Pick
from tamp_planner.skills.place import Place
from tamp_planner.skills.skill import Declaration

SEARCHES = ["reachability_tree", "etamp", "rlgp", "tmit_star"]


def example(name, **known):
    """A class of the architecture page."""
    [block] = [block for block in blocks("docs/architecture.md", "python") if f"class {name}" in block]
    exec("from __future__ import annotations\n" + block, known)
    return known[name]


@pytest.fixture
def skills(monkeypatch):
    monkeypatch.setattr(registry, "_SKILLS", {})


@pytest.fixture
def tap(skills):
    press = runpy.run_path(str(ROOT / "examples/press_button.py"))["Press"]
    registry.register_skill("tap", example("Tap", Press=press, Declaration=Declaration))


def test_calls_at_once_in_threads_give_their_usual_plans():
    calls = [
        (shipped("nonmonotonic_2_1"), "reachability_tree"),
        (shipped("nonmonotonic_2_1"), "etamp"),
        (shipped("hsr_sorting_2_1"), "rlgp"),
        (shipped("hsr_sorting_2_1"), "tmit_star"),
    ]

    def planned(call):
        return plan_to_dict(replace(solved(*call, seed=3), planning_time=0.0))

    with ThreadPoolExecutor(len(calls)) as threads:
        assert list(threads.map(planned, calls)) == list(map(planned, calls))


def test_a_checker_keeps_its_mode_whatever_is_checked_meanwhile():
    context = context_of(at_table())
    hand = context.solvers[context.robot.arms[0]].hand_pose(context.start)
    clear = context.checker(context.start_mode, CLOSE)
    blocked = context.checker(context.start_mode.moved({context.index["cube"]: hand}), CLOSE)
    assert [checker.allows(context.start) for checker in (clear, blocked, clear, blocked)] == [True, False, True, False]


@pytest.mark.parametrize("algorithm", [*SEARCHES, "coopt"])
def test_nothing_depends_on_a_skills_name(skills, algorithm):
    registry.register_skill("seize", Pick)
    registry.register_skill("deposit", Place)
    domain = """(define (domain d) (:action get :parameters (?o - movable) :effect (and))
        (:action put :parameters (?o - movable ?s - region) :effect (and)))"""

    def planned(take, put):
        calls = {"get": Source(f"({take} ?o)"), "put": Source(f"({put} ?o ?s)")}
        task = replace(at_table(), domain=Source(domain), skills=calls)
        return plan_to_dict(solved(task, algorithm))["steps"]

    assert planned("seize", "deposit") == planned("pick", "place")


@pytest.mark.parametrize("algorithm", SEARCHES)
def test_a_declared_skill_is_an_action_with_no_domain(tap, algorithm):
    task = at_table("(and (tapped bell) (holding cube))", {"bell": {**CUBE, "pose": [0.5, 0.1, 0.025]}})
    assert steps_of(solved(task, algorithm)) == ["tap bell", "pick cube"]


def test_a_skills_action_exists_only_where_its_effect_is_mentioned(tap):
    assert {action.name for action in ground_task(with_movables(at_table())).actions} == {"pick", "place"}


def test_a_domains_own_predicate_and_action_keep_their_meaning(tap):
    domain = "(define (domain d) (:predicates (tapped ?o)) (:action tap :parameters (?o) :effect (tapped ?o)))"
    result = solved(replace(at_table("(tapped cube)"), domain=Source(domain)))
    assert (steps_of(result), result.duration) == (["tap cube"], 0)


@pytest.mark.parametrize(
    ("declared", "cause"),
    [
        (("?a", "(or (hand-empty) (holding ?a))"), "a conjunction of literals"),
        (("?a", "", "(seen ?b)"), "unknown variable '\\?b'"),
        (("?a ?b", "", "(holding ?a)"), "has 1 parameters"),
        (("?a", "", "", "?b"), "unknown parameter '\\?b'"),
    ],
)
def test_a_faulty_declaration_is_refused(declared, cause):
    with pytest.raises(InvalidRequest, match=cause):
        Declaration(*declared)


def test_a_base_has_its_say_in_the_plan_check(monkeypatch):
    monkeypatch.setitem(bases.KINDS, "railed", example("RailedBase", HolonomicBase=HolonomicBase, np=np))

    def to(**joints):
        task = task_from_dict({"robot": "hsr", "goal": {"joints": joints}})
        return task, replace(task, robot=replace(task.robot, base_kind="railed"))

    solved(to(odom_x=1.0)[1])
    free, railed = to(odom_y=1.0)
    assert "leaves its rail" in validate(railed, solved(free)).message
    unknown = replace(free, robot=replace(free.robot, base_kind="legs"))
    assert "unknown kind of base 'legs'" in plan(unknown).message


def test_a_cost_term_decides_which_shortcuts_and_plans_are_kept(monkeypatch):
    class Timid(CostTerm):
        """Dearer the fewer corners a path has."""

        def of_path(self, points):
            return 1 / len(points)

        of_move = of_path

    monkeypatch.setitem(objectives.TERMS, "timid", Timid)
    for terms, corners in (({"length": 1}, 0), ({"length": 1, "timid": 100}, 1)):
        context = context_of(replace(at_table(), objective=terms))
        points = context.start + np.eye(len(context.start))[[0, 2, 0]] * [[0], [0.3], [0.3]]
        assert len(shortened(context, Path(points, context.start_mode, CLOSE)).points) == 2 + corners

    monkeypatch.setitem(objectives.TERMS, "wrist", example("WristTravel", CostTerm=CostTerm, np=np))
    task = replace(at_table(), objective={"wrist": 1.0})
    context, costs = context_of(task), []
    monkeypatch.setattr(
        "tamp_planner.planners.core.attempt.Attempt.consider",
        lambda attempt, found: (costs.append(context.objective.of_steps(found.steps)), setattr(attempt, "best", found)),
    )
    plan(task, "reachability_tree", time_limit=250, improve_time=250, cancelled=lambda: len(costs) >= 3)
    assert len(costs) >= 3 and costs == sorted(costs, reverse=True)


class TestTwoAttachments:
    """A PR2 with a rod in each hand. The rods meet when the shoulders turn inwards."""

    @pytest.fixture
    def holding(self):
        robot = task_from_dict({"robot": "pr2", "goal": "(and)"}).robot
        start = {joint: 0.0 for arm in robot.arms for joint in arm.joints[1:]}
        start |= {f"{side}_{joint}_flex_joint": -0.2 for side in "lr" for joint in ("elbow", "wrist")}
        start |= {arm.gripper.joint: 0.17 for arm in robot.arms}
        hands, in_hand = robot.link_poses(start), translation((0.61, 0, 0))
        rods = {
            f"rod{n}": {"box": [0.9, 0.03, 0.03], "pose": to_values(hands[arm.gripper.link] @ in_hand), "movable": True}
            for n, arm in enumerate(robot.arms)
        }
        context = context_of(
            task_from_dict({"robot": "pr2", "start": {"joints": start}, "objects": rods, "goal": "(and)"})
        )
        held = (Attachment(arm, body, in_hand, np.array([0.17])) for body, arm in enumerate(robot.arms))
        inwards = context.space.changed(context.start, {"l_shoulder_pan_joint": -0.105, "r_shoulder_pan_joint": 0.105})
        return context, replace(context.start_mode, attachments=tuple(held)), inwards

    def test_the_search_sees_one_load_hit_the_other(self, holding):
        context, mode, inwards = holding
        assert context.checker(mode, CLOSE).allows(context.start)
        assert set(context.checker(mode, CLOSE).parties(inwards)) == {"rod0", "rod1"}
        assert context.checker(context.without(mode, [0]), CLOSE).allows(inwards)
        assert context.arrangement(mode).atoms() == {("holding", "rod0"), ("holding", "rod1")}

    def test_so_does_the_plan_check(self, holding):
        context, mode, inwards = holding
        one, other = (Attach(f"rod{held.body}", held.arm.gripper.link) for held in mode.attachments)
        points = np.array([context.start, inwards])
        move = Move(context.robot.driven, np.array([0.0, 5.0]), points, 0 * points)

        def fault(*segments):
            return first_fault(context.task, [Step("move", (), segments)])

        assert fault(one, other) is None
        assert set(fault(one, other, move).bodies) == {"rod0", "rod1"}
        assert "while rod0 is still held" in fault(one, replace(other, link=one.link)).message
