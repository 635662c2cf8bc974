from itertools import accumulate

from symbolic_tasks import KITCHEN, cube, grounded, nogoods, table_task

from tamp_planner.symbolic.search import Planner
from tamp_planner.symbolic.top_k import TopPlans


def top(symbolic, k, forbidden=()):
    plans = TopPlans(Planner(symbolic), symbolic.initial, forbidden)
    return [plan for _ in range(k) if (plan := plans.next())]


def every_plan(symbolic, state, length):
    if symbolic.is_goal(state):
        yield ()
    elif length:
        for action in symbolic.applicable(state):
            yield from ((action, *rest) for rest in every_plan(symbolic, symbolic.apply(state, action), length - 1))


def contents(plan):
    return tuple(sorted(action.index for action in plan if action.skills))


def with_bystander():
    return grounded(table_task("(on a sink)", {"a": cube(0.5), "b": cube(0.6, movable=True)}))


def test_every_short_plan_comes_once_and_new_ones_come_cheapest_first():
    symbolic = with_bystander()
    plans = top(symbolic, 200)
    assert len(set(plans)) == 200
    assert {plan for plan in plans if len(plan) <= 5} == set(every_plan(symbolic, symbolic.initial, 5))
    lengths = [len(actions) for actions in dict.fromkeys(map(contents, plans[:50]))]
    assert lengths == sorted(lengths)


def test_moving_a_bystander_and_regrasping_are_among_the_first():
    plans = [[str(action) for action in plan] for plan in top(with_bystander(), 12)]
    assert ["pick b", "place b table", "pick a", "place a sink"] in plans
    assert ["pick a", "place a table", "pick a", "place a sink"] in plans


def test_reorderings_do_not_crowd_out_other_plans():
    objects = {f"c{i}": cube(0.5 + 0.1 * i, movable=True) for i in range(5)}
    symbolic = grounded(table_task("(forall (?o - movable) (cooked ?o))", objects, KITCHEN))
    plans = top(symbolic, 50)
    assert len(set(map(contents, plans))) >= 25
    for plan in plans:
        states = list(accumulate(plan, symbolic.apply, initial=symbolic.initial))
        assert all(action.precondition.holds(state) for action, state in zip(plan, states, strict=False))
        assert symbolic.is_goal(states[-1])


def test_nogoods_hold_in_every_plan_and_the_plans_can_run_out():
    symbolic = with_bystander()
    for plan in top(symbolic, 30, nogoods(symbolic, "pick a", [("unmoved", "b")])):
        steps = [str(action) for action in plan]
        assert steps.index("pick b") < steps.index("pick a")
    assert top(symbolic, 3, nogoods(symbolic, "pick a")) == []


def test_a_stopped_search_goes_on_when_asked_again():
    symbolic = with_bystander()
    plans = TopPlans(Planner(symbolic), symbolic.initial)
    assert plans.next(should_stop=lambda: True) is None
    assert [str(action) for action in plans.next()] == ["pick a", "place a sink"]
