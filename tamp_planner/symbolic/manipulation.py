"""Ground actions from the skills' declarations, with what each means for the bodies under, on and beside its own."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np

from tamp_planner.model.layout import Destination, Layout
from tamp_planner.model.pose import Array, Pose, apply
from tamp_planner.model.scene import Scene
from tamp_planner.model.task import Atom
from tamp_planner.symbolic.atom_table import AtomTable
from tamp_planner.symbolic.conditions import ALWAYS, NEVER, Condition, all_of, any_of
from tamp_planner.symbolic.operators import Operator
from tamp_planner.symbolic.task import GroundAction, SkillCall

# A body that must be got out of the hand goes to a roomy surface that no other body is bound for, best the one it
# came from; last of all onto a movable body or a named pose.
_PENALTY_ELSEWHERE = 0.2
_PENALTY_CRAMPED = 0.6
_PENALTY_PARTICULAR = 1.0
_ROOMY = 12  # footprints of the body


def target_atom(body: str, destination: Destination) -> Atom:
    return ("at", body, destination.pose) if destination.pose else ("on", body, destination.surface)


def is_particular(destination: Destination, scene: Scene) -> bool:
    """Whether a body goes there only when asked to: a named pose, or the top of a movable body."""
    surface = scene.bodies.get(destination.surface)
    return destination.pose is not None or bool(surface and surface.movable)


def footprint(scene: Scene, name: str) -> float:
    """The area in m² of a region, or of a body's box seen from above."""
    if name in scene.regions:
        return math.prod(scene.regions[name].size)
    return float(np.ptp(scene.bodies[name].outline[:, :2], axis=0).prod()) + 1e-9


def built_in_calls(
    operators: Mapping[str, Operator],
    scene: Scene,
    destinations: Mapping[str, Sequence[Destination]],
    mentioned: Iterable[Atom],
) -> Iterator[SkillCall]:
    """Every call that moves a body, and those others that make one of the `mentioned` atoms true."""
    calls = []
    for body in (*destinations, *(name for name, other in scene.bodies.items() if other.joint)):
        for name, operator in operators.items():
            if operator.places:
                calls += [SkillCall(name, (body, to.surface), to, operator) for to in destinations.get(body, ())]
            elif operator.moves_a_body:
                calls.append(SkillCall(name, (body,), None, operator))
    for name, operator in operators.items():
        if operator.own_predicates and not operator.moves_a_body:
            calls += [SkillCall(name, args, None, operator) for args in map(operator.args_for, mentioned) if args]
    return (call for call in calls if is_possible(call, scene, destinations))


def is_possible(call: SkillCall, scene: Scene, movables: Collection[str]) -> bool:
    """Whether the call's bodies are of its parameters' types, none is named twice, and it lacks no destination."""
    if call.operator is None or call.destination:
        return True
    for parameter, name in zip(call.operator.parameters, call.args, strict=True):
        jointed = name in scene.bodies and scene.bodies[name].joint
        if ("movable" in parameter.types and name not in movables) or (
            "articulated" in parameter.types and not jointed
        ):
            return False
    return not call.operator.places and len(set(call.args)) == len(call.args)


class Manipulation:
    """The geometric preconditions and effects of `calls`.

    `asked` is the goal's mask of atoms to make true, or None where a user's domain decides what may go where.
    """

    def __init__(self, scene: Scene, layout: Layout, table: AtomTable, calls: Iterable[SkillCall], asked: int | None):
        self._scene, self._table = scene, table
        self._start = table.mask(layout.atoms)
        self._together = (-1 if asked is None else asked, self._start)
        self._reserved = {atom[2] for atom, bit in table.items() if atom[0] == "on" and bit & (asked or 0)}
        self._whereabouts: dict[str, int] = defaultdict(int)  # every on, at and unmoved atom of a body
        self._loads: dict[str, dict[Atom, None]] = defaultdict(dict)  # the `on` atoms of what may rest on a body
        self._carried: dict[str, int] = defaultdict(int)  # the at and unmoved atoms of what may rest on a body
        self._below: dict[str, str] = {}  # at the start
        self._footprint = cache(partial(footprint, scene))
        resting = defaultdict(list)
        for atom in sorted(layout.atoms):
            if atom[0] in ("on", "at", "unmoved") and atom[1] in layout.destinations:
                resting[atom[1]].append(atom)
                if atom[0] == "on":
                    self._below[atom[1]] = self._owner(atom[2])
        for body, atoms in resting.items():
            self._note(body, atoms)
        for call in calls:
            if call.destination:
                self._note(call.args[0], sorted(call.destination.atoms))

    def action(self, index: int, call: SkillCall) -> GroundAction:
        """The built-in action that is just this call."""
        needs, add, delete = self._change(call)
        return GroundAction(index, call.skill, call.args, needs, add, delete, (), 1.0, (call,), self._penalty(call))

    def bind(self, action: GroundAction) -> GroundAction:
        """A domain's action with the geometric needs and effects of its skills, one after another."""
        precondition, add, delete = action.precondition, 0, 0
        for call in action.skills:
            needs, gains, losses = self._change(call)
            clash = needs.positive & delete or needs.negative & add
            earlier = NEVER if clash else Condition(needs.positive & ~add, needs.negative & ~delete, needs.choices)
            precondition = all_of((precondition, earlier))
            add, delete = add & ~losses | gains, (delete | losses) & ~gains
        penalty = max(map(self._penalty, action.skills), default=0.0)
        add, delete = action.add | add, action.delete | delete
        return replace(action, precondition=precondition, add=add, delete=delete, penalty=penalty)

    def _change(self, call: SkillCall) -> tuple[Condition, int, int]:
        """The precondition, additions and deletions of one call: as declared, and what follows from that in a scene."""
        table, operator, args = self._table, call.operator, call.args
        if operator is None:
            return ALWAYS, 0, 0
        needs, bars = (table.mask(operator.atoms(operator.precondition, args, sign)) for sign in (True, False))
        add = table.mask(atom for atom in operator.atoms(operator.effects, args) if atom[0] != "on")
        delete = table.mask(operator.atoms(operator.effects, args, positive=False))
        if call.takes:  # only from under nothing, and it is then no longer anywhere
            return Condition(needs, bars | table.mask(self._loads[args[0]])), add, delete | self._whereabouts[args[0]]
        if call.destination:
            room = Condition(needs, bars | self._rivals(args[0], call.destination))
            return all_of((room, self._in_place(call.destination))), add | table.mask(call.destination.atoms), delete
        if call.joint_state:
            delete |= table["unmoved", args[0]] | self._carried[args[0]]
        return Condition(needs, bars), add, delete

    def _note(self, body: str, atoms: Sequence[Atom]) -> None:
        self._whereabouts[body] |= self._table.mask(atoms)
        fixed_in_space = self._table.mask(atom for atom in atoms if atom[0] != "on")
        for atom in atoms:
            if atom[0] == "on":
                self._loads[self._owner(atom[2])][atom] = None
                self._carried[self._owner(atom[2])] |= fixed_in_space

    def _owner(self, surface: str) -> str:
        return self._scene.regions[surface].parent if surface in self._scene.regions else surface

    def _in_place(self, destination: Destination) -> Condition:
        """A named pose is fixed in the world, so a support that can move must be under it."""
        support, poses = self._scene.bodies[destination.support], self._scene.poses
        if destination.pose is None or not (support.movable or support.joint):
            return ALWAYS
        stations: dict[Atom, Pose] = {("unmoved", support.name): support.present_pose}
        if support.joint:
            stations["closed", support.name] = support.pose
            stations["open", support.name] = support.pose @ support.joint.motion(support.joint.open)
        stations.update(
            (atom, pose) for name, pose in poses.items() if (atom := ("at", support.name, name)) in self._table
        )
        point = poses[destination.pose][:3, 3]
        return any_of(
            Condition(self._table[atom])
            for atom, pose in stations.items()
            if _over(point, apply(pose, support.outline))
        )

    def _rivals(self, body: str, destination: Destination) -> int:
        """The atoms of bodies that leave no room beside them on top of a movable one."""
        support = destination.surface
        if destination.pose or not is_particular(destination, self._scene):
            return 0
        room = self._footprint(support) - self._footprint(body)
        own, rivals = self._table["on", body, support], 0
        for atom in self._loads[support]:
            both = own | self._table[atom]
            if atom[1] != body and self._footprint(atom[1]) > room and all(m & both != both for m in self._together):
                rivals |= self._table[atom]
        return rivals

    def _penalty(self, call: SkillCall) -> float:
        if call.destination is None:
            return 0.0
        if is_particular(call.destination, self._scene):
            return _PENALTY_PARTICULAR
        ground = call.args[0]
        for _ in self._below:
            if ground not in self._below:
                break
            ground = self._below[ground]
        surface = call.destination.surface
        cramped = self._footprint(surface) < _ROOMY * self._footprint(call.args[0]) or surface in self._reserved
        away = (surface != ground) + (self._owner(surface) != ground)
        return _PENALTY_ELSEWHERE * away / 2 + _PENALTY_CRAMPED * cramped


def _over(point: Array, outline: Array) -> bool:
    return bool((point >= outline.min(axis=0)).all() and (point[:2] <= outline.max(axis=0)[:2]).all())
