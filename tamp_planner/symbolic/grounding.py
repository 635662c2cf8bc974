"""From a task and the layout of its scene to a `SymbolicTask`."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.layout import Destination, Layout
from tamp_planner.model.names import resolve
from tamp_planner.model.scene import Scene
from tamp_planner.model.task import Atom, Task
from tamp_planner.symbolic.atom_table import AtomTable
from tamp_planner.symbolic.conditions import NEVER, Condition
from tamp_planner.symbolic.instantiation import Instantiator, too_many_actions
from tamp_planner.symbolic.lifted import LiftedTask
from tamp_planner.symbolic.limits import MOST_GROUND_ACTIONS
from tamp_planner.symbolic.manipulation import Manipulation, built_in_calls, is_particular, is_possible, target_atom
from tamp_planner.symbolic.operators import BUILT_IN_PREDICATES, HAND_EMPTY
from tamp_planner.symbolic.solvability import check_goal, reachable_actions
from tamp_planner.symbolic.task import OWN_PREFIX, GroundAction, SkillCall, SymbolicTask


def ground(task: Task, lifted: LiftedTask, layout: Layout, every_destination: bool = False) -> SymbolicTask:
    """Raises InvalidRequest for faulty PDDL, and Unsolvable for a goal atom that no action reaches.

    Stacking and named poses are left out unless the goal, the domain or the start mentions them. `every_destination`
    keeps them all, for checking a plan that was made elsewhere.
    """
    table, layout = AtomTable(), _with_hand(layout, task)
    init = _initial_facts(lifted, layout)
    instantiator = Instantiator(lifted, table, init, _possible_atoms(task.scene, layout))
    if task.facts is not None:
        init = [*(atom for atom in init if atom[0] not in instantiator.changing), *task.facts]
    own = _ground_pddl(lifted, instantiator, table, init, layout.atoms)
    if lifted.replaces:
        actions = _bound_actions(own, lifted, task.scene, layout, table)
    else:
        destinations = {
            body: places if every_destination else _relevant(body, places, task.scene, table)
            for body, places in layout.destinations.items()
        }
        calls = list(built_in_calls(lifted.offered, task.scene, destinations, table))
        if len(calls) + len(own.actions) > MOST_GROUND_ACTIONS and not every_destination:
            raise too_many_actions()
        manipulation = Manipulation(task.scene, layout, table, calls, _asked(own.goal))
        actions = [*(manipulation.action(index, call) for index, call in enumerate(calls)), *own.actions]
    symbolic = replace(own, atom_list=tuple(table), actions=_numbered(actions))
    check_goal(symbolic, task.scene)
    return symbolic


def ground_without_geometry(lifted: LiftedTask) -> SymbolicTask:
    """The domain's reachable actions, with no geometric atom holding."""
    table = AtomTable()
    own = _ground_pddl(lifted, Instantiator(lifted, table, lifted.init, ()), table, lifted.init, ())
    return replace(own, actions=_numbered(reachable_actions(own)))


def _ground_pddl(
    lifted: LiftedTask, instantiator: Instantiator, table: AtomTable, init: Iterable[Atom], geometric: Iterable[Atom]
) -> SymbolicTask:
    goal = instantiator.condition(lifted.goal, {}, keep_false=True)  # first, so that its atoms keep their order
    actions, strata = tuple(instantiator.actions()), instantiator.strata()
    initial = table.mask(geometric) | table.mask(atom for atom in init if atom in table)
    symbolic = SymbolicTask(tuple(table), initial, actions, goal, strata, built_in=not lifted.replaces)
    return replace(symbolic, initial=symbolic.derive(initial))


def _with_hand(layout: Layout, task: Task) -> Layout:
    if task.held is None:
        held = any(atom[0] == "holding" for atom in layout.atoms)
        return layout if held else replace(layout, atoms=layout.atoms | {HAND_EMPTY})
    body = task.held.body
    atoms = {atom for atom in layout.atoms if atom != HAND_EMPTY and atom[1] != body}
    return replace(layout, atoms=frozenset({*atoms, ("holding", body)}))


def _initial_facts(lifted: LiftedTask, layout: Layout) -> Sequence[Atom]:
    """Where no problem gives facts, a domain's own `on`, `holding` and so on start as the geometry has them."""
    if lifted.init or not lifted.replaces:
        return lifted.init
    return [(OWN_PREFIX + atom[0], *atom[1:]) for atom in layout.atoms if atom[0] in BUILT_IN_PREDICATES]


def _possible_atoms(scene: Scene, layout: Layout) -> set[Atom]:
    atoms = {*layout.atoms, HAND_EMPTY, *(("holding", body) for body in layout.destinations)}
    atoms.update(*(place.atoms for places in layout.destinations.values() for place in places))
    atoms.update((end, body.name) for body in scene.bodies.values() if body.joint for end in ("open", "closed"))
    return atoms


def _relevant(body: str, places: Sequence[Destination], scene: Scene, mentioned: Collection[Atom]) -> list[Destination]:
    ordinary = [not is_particular(place, scene) for place in places]
    if not any(ordinary):
        return list(places)
    return [
        place for place, kept in zip(places, ordinary, strict=True) if kept or target_atom(body, place) in mentioned
    ]


def _asked(goal: Condition) -> int:
    mask = goal.positive
    for option in (option for options in goal.choices for option in options):
        mask |= _asked(option)
    return mask


def _numbered(actions: Iterable[GroundAction]) -> tuple[GroundAction, ...]:
    return tuple(
        action if action.index == index else replace(action, index=index) for index, action in enumerate(actions)
    )


def _bound_actions(
    own: SymbolicTask, lifted: LiftedTask, scene: Scene, layout: Layout, table: AtomTable
) -> list[GroundAction]:
    """The domain's actions with their skills' destinations and effects, less those that the scene rules out."""
    destinations: dict[tuple[str, ...], Destination] = {
        (body, place.pose or place.surface): place for body, places in layout.destinations.items() for place in places
    }
    actions = []
    set_by_skills = own.geometric | own.mask(atom for atom in own.atom_list if atom[0] in lifted.vocabulary.brought)
    for action in reachable_actions(own, unknown=set_by_skills):
        written = lifted.skills.get(action.name, ())
        for call, literal in zip(action.skills, written, strict=True):
            _check_names(call, lifted, scene, literal.where)
        calls = tuple(
            call._replace(destination=destinations.get(call.args)) if call.operator and call.operator.places else call
            for call in action.skills
        )
        if all(is_possible(call, scene, layout.destinations) for call in calls):
            actions.append(replace(action, skills=calls))
    manipulation = Manipulation(scene, layout, table, (call for action in actions for call in action.skills), None)
    return [bound for bound in map(manipulation.bind, actions) if bound.precondition != NEVER]


def _check_names(call: SkillCall, lifted: LiftedTask, scene: Scene, where: str) -> None:
    for name in call.args if call.operator else ():
        if not lifted.vocabulary.in_scene(name):
            try:
                resolve(name, (*scene.bodies, *scene.regions, *scene.poses), "scene name", where)
            except InvalidRequest as error:
                raise InvalidRequest(f"{error}. Say under `names` what '{name}' is called in the scene") from None
