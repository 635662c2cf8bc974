import logging
from collections import deque

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from symbolic_tasks import KITCHEN, cube, grounded, nogoods, solve, table_task

from tamp_planner.model.errors import Timeout
from tamp_planner.symbolic import best_first
from tamp_planner.symbolic.relaxation import EffectIndex, Relaxation
from tamp_planner.symbolic.search import Planner
from tamp_planner.symbolic.task import Nogood


def cubes(count):
    return {f"c{i}": cube(1 + 0.1 * (i // 20), 0.1 * (i % 20) - 1, movable=True) for i in range(count)}


def shortest_length(symbolic, forbidden=()):
    depths, frontier = {symbolic.initial: 0}, deque([symbolic.initial])
    while frontier:
        state = frontier.popleft()
        if symbolic.is_goal(state):
            return depths[state]
        for action in symbolic.applicable(state, forbidden):
            if (after := symbolic.apply(state, action)) not in depths:
                depths[after] = depths[state] + 1
                frontier.append(after)
    return None


def test_blockers_are_moved_and_put_back():
    symbolic = grounded(table_task("(and (at b home) (on a sink))", poses={"home": [0.6, 0, 0.02]}))
    plan = solve(symbolic, nogoods(symbolic, "pick a", [("at", "b", "home")]))
    assert plan == ["pick b", "place b table", "pick a", "place a sink", "pick b", "place b table"]


def test_a_drawer_is_opened_before_the_hand_is_full_and_closed_last():
    symbolic = grounded(table_task("(and (closed drawer) (on a inside) (on b inside))"))
    shut = [g for name in "ab" for g in nogoods(symbolic, f"place {name} inside", absent=[("open", "drawer")])]
    plan = solve(symbolic, shut)
    assert (len(plan), plan[0], plan[-1]) == (6, "open drawer", "close drawer")


def test_a_forbidden_place_gives_way_to_another():
    symbolic = grounded(table_task("(or (on a sink) (on a stove))"))
    assert solve(symbolic, nogoods(symbolic, "place a sink")) == ["pick a", "place a stove"]
    assert solve(symbolic, nogoods(symbolic, "place a sink") + nogoods(symbolic, "place a stove")) is None


def test_a_sink_for_one_is_used_in_turn():
    symbolic = grounded(table_task("(forall (?o - movable) (cooked ?o))", cubes(4), KITCHEN))
    pairs = [(a, b) for a in cubes(4) for b in cubes(4) if a != b]
    assert (
        len(solve(symbolic, [g for a, b in pairs for g in nogoods(symbolic, f"place {a} sink", [("on", b, "sink")])]))
        == 24
    )


def test_bodies_that_do_not_matter_are_left_out_until_a_nogood_names_them():
    symbolic = grounded(table_task("(on c0 sink)", cubes(41)))

    def bodies(forbidden):
        return {action.args[0] for action in Relaxation(EffectIndex(symbolic), forbidden, 0).preconditions}

    assert bodies([]) == {"c0"}
    assert bodies(nogoods(symbolic, "pick c0", [("unmoved", "c7")])) == {"c0", "c7"}


def test_two_hundred_bodies_take_two_steps_each():
    assert len(solve(grounded(table_task("(forall (?o - movable) (on ?o sink))", cubes(200))))) == 400


@given(st.permutations(range(8)), st.integers(1, 7), st.integers(0, 99))
def test_no_block_of_a_tower_moves_more_than_twice(order, split, seed):
    stacks = (order[:split], order[split:])
    objects = {f"c{i}": cube(1 + x, level=level) for x, stack in enumerate(stacks) for level, i in enumerate(stack)}
    goal = "(on c0 sink)" + "".join(f"(on c{i + 1} c{i})" for i in range(7))
    plan = solve(grounded(table_task(goal, objects)), rng=np.random.default_rng(seed))
    assert max(plan.count(f"pick {name}") for name in objects) <= 2


def test_random_ties_vary_the_plan_and_a_seed_repeats_it():
    symbolic = grounded(table_task("(forall (?o - movable) (cooked ?o))", cubes(3), KITCHEN))
    plans = [tuple(solve(symbolic, rng=np.random.default_rng(seed))) for seed in (0, *range(8))]
    assert plans[0] == plans[1]
    assert len(set(plans)) > 2
    assert {len(plan) for plan in plans} == {18}


def test_a_stopped_search_is_not_remembered_as_a_failure(monkeypatch):
    monkeypatch.setattr(logging.root, "handlers", [])
    symbolic = grounded(table_task("(and (on a sink) (on b sink))"))
    full = nogoods(symbolic, "place a sink", [("on", "b", "sink")]) + nogoods(
        symbolic, "place b sink", [("on", "a", "sink")]
    )
    planner, asked = Planner(symbolic), []
    assert planner.plan(symbolic.initial, full, should_stop=lambda: True) is None
    assert planner.plan(symbolic.initial, full, should_stop=lambda: asked.append(1)) is None
    searched = len(asked)
    assert planner.plan(symbolic.initial, full, should_stop=lambda: asked.append(1)) is None
    assert 0 < searched == len(asked)
    assert logging.root.handlers == []


def test_running_out_of_states_is_not_taken_for_proof(monkeypatch):
    monkeypatch.setattr(best_first, "MOST_SEARCH_STATES", 3)
    symbolic = grounded(table_task("(and (on a sink) (on b sink))"))
    full = [g for a, b in ("ab", "ba") for g in nogoods(symbolic, f"place {a} sink", [("on", b, "sink")])]
    with pytest.raises(Timeout, match="limit of 3 states"):
        solve(symbolic, full)


@pytest.fixture(scope="module")
def small():
    return grounded(table_task("(and (cooked a) (on b a) (closed drawer))", domain=KITCHEN))


@given(data=st.data())
def test_under_any_nogoods_a_plan_is_found_exactly_when_one_exists(small, data):
    atom = st.sampled_from([0, *(1 << index for index in range(len(small.atom_list)))])
    mask = st.builds(int.__or__, atom, atom)
    forbidden = data.draw(st.lists(st.builds(Nogood, st.integers(0, len(small.actions) - 1), mask, atom), max_size=8))
    assert (solve(small, forbidden) is None) == (shortest_length(small, forbidden) is None)


@pytest.mark.parametrize("seed", range(6))
def test_a_body_is_put_aside_where_there_is_room(seed):
    plate = {"box": [0.06, 0.06, 0.04], "pose": [1, 0, 0.02]}
    objects = {"plate": plate, "a": cube(1, level=1), "b": cube(1, level=2, movable=True)}
    plan = solve(grounded(table_task("(on a sink)", objects)), rng=np.random.default_rng(seed))
    assert plan[1] not in ("place b plate", "place b sink")
