"""The grounded task that every planner searches."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from tamp_planner.model.layout import Destination
from tamp_planner.model.names import fold
from tamp_planner.model.plan import Step
from tamp_planner.model.task import Atom
from tamp_planner.symbolic.conditions import Condition, State, indices
from tamp_planner.symbolic.operators import GEOMETRIC_PREDICATES, Operator

# Starts a domain's own predicate where a geometric one has the same name.
OWN_PREFIX = "domain:"


class SkillCall(NamedTuple):
    """One thing that an action does in the world. `args` are scene names, the body first."""

    skill: str
    args: tuple[str, ...]
    destination: Destination | None = None  # where it sets its body down
    operator: Operator | None = None  # None for a skill that declares nothing

    @property
    def takes(self) -> str | None:
        """The body that it leaves in the hand."""
        return self.args[0] if self.operator and self.operator.takes else None

    @property
    def joint_state(self) -> str | None:
        """`open` or `closed`, if it leaves a drawer or door so."""
        return self.operator.joint_state if self.operator else None


class ConditionalEffect(NamedTuple):
    condition: Condition
    add: int
    delete: int


@dataclass(frozen=True, eq=False)
class GroundAction:
    """`index` is its place in `SymbolicTask.actions`. An atom in both `add` and `delete` holds afterwards."""

    index: int
    name: str
    args: tuple[str, ...]
    precondition: Condition
    add: int
    delete: int
    conditional: tuple[ConditionalEffect, ...] = ()
    cost: float = 1.0
    skills: tuple[SkillCall, ...] = ()  # empty for an action that moves nothing
    penalty: float = 0.0  # 0 to 1: among equally short plans, actions with less of it are preferred

    def __str__(self) -> str:
        return " ".join((self.name, *self.args))

    def __repr__(self) -> str:
        return f"<{self.index}: {self}>"


class Nogood(NamedTuple):
    """A learnt conflict: an action is forbidden while all of `present` hold and none of `absent` does.

    `action` is an index, and the others are masks. With both empty the action is always forbidden.
    """

    action: int
    present: int = 0
    absent: int = 0

    def forbids(self, state: State) -> bool:
        return state & self.present == self.present and not state & self.absent


class Axiom(NamedTuple):
    """The derived atom with mask `head` holds exactly when `body` does."""

    head: int
    body: Condition
    recursive: bool


@dataclass(frozen=True, eq=False)
class SymbolicTask:
    """`atom_list[i]` is the atom of bit `i`. Each of `strata` negates only derived atoms of earlier ones."""

    atom_list: tuple[Atom, ...]
    initial: State
    actions: tuple[GroundAction, ...]
    goal: Condition
    strata: tuple[tuple[Axiom, ...], ...] = ()
    built_in: bool = True  # false when a user's domain replaces the skills' own actions

    def applicable(self, state: State, nogoods: Iterable[Nogood] = ()) -> list[GroundAction]:
        forbidden = {nogood.action for nogood in nogoods if nogood.forbids(state)}
        return [action for action in self.actions if action.precondition.holds(state) and action.index not in forbidden]

    def apply(self, state: State, action: GroundAction) -> State:
        add, delete = action.add, action.delete
        for effect in action.conditional:
            if effect.condition.holds(state):
                add |= effect.add
                delete |= effect.delete
        state = state & ~delete | add
        return self.derive(state) if self.strata else state

    def derive(self, state: State) -> State:
        """`state` with its derived atoms worked out afresh."""
        state &= ~self.derived
        for axioms in self.strata:
            before = None
            while state != before:
                before = state
                for head, body, _ in axioms:
                    if not state & head and body.holds(state):
                        state |= head
                if not axioms[0].recursive:
                    break
        return state

    def is_goal(self, state: State) -> bool:
        return self.goal.holds(state)

    def unmet_goal(self, state: State) -> str | None:
        """The first part of the goal that does not hold, in PDDL; None in a goal state."""
        return self.unmet(self.goal, state)

    def unmet(self, condition: Condition, state: State) -> str | None:
        return next((self.describe(part) for part in condition.parts() if not part.holds(state)), None)

    def describe(self, condition: Condition) -> str:
        """`condition` in PDDL, with long lists cut short."""
        words = [atom_text(self.atom_list[index]) for index in indices(condition.positive)]
        words += [f"(not {atom_text(self.atom_list[index])})" for index in indices(condition.negative)]
        words += [_joined("or", [self.describe(option) for option in options[:7]]) for options in condition.choices]
        return _joined("and", words)

    def atoms(self, state: State) -> frozenset[Atom]:
        return frozenset(self.atom_list[index] for index in indices(state))

    def mask(self, atoms: Iterable[Atom]) -> int:
        """The bits of `atoms`. An atom that nothing in this task mentions has no bit, and is left out."""
        return sum(1 << index for index in {self._numbers[atom] for atom in atoms if atom in self._numbers})

    def facts(self, state: State) -> frozenset[Atom]:
        """The non-geometric atoms that hold: `Task.facts` for planning again from this state."""
        return self.atoms(state & ~self.geometric & ~self.derived)

    def facts_after(self, steps: Iterable[Step]) -> frozenset[Atom]:
        """The `facts` once these steps of a plan have been carried out from the start."""
        state = self.initial
        for step in steps:
            for action in self.actions_named(step.action, step.args)[:1]:
                state = self.apply(state, action)
        return self.facts(state)

    def with_geometry(self, state: State, atoms: Iterable[Atom]) -> State:
        """`state` with its geometric atoms replaced by `atoms`, such as those measured in a scene."""
        return self.derive(state & ~self.geometric | self.mask(atoms) & self.geometric)

    def actions_named(self, name: str, args: Sequence[str]) -> list[GroundAction]:
        """The actions that a plan's step may mean: a `place` at a named pose reads like one on the surface below."""
        return self._by_step.get(tuple(map(fold, (name, *args))), [])

    @cached_property
    def geometric(self) -> int:
        """The mask of the atoms that are read from the geometry."""
        return self.mask(atom for atom in self.atom_list if atom[0] in GEOMETRIC_PREDICATES)

    @cached_property
    def holding(self) -> int:
        """The mask of every `(holding O)`."""
        return self.mask(atom for atom in self.atom_list if atom[0] == "holding")

    @cached_property
    def derived(self) -> int:
        """The mask of the atoms that axioms define."""
        return sum(axiom.head for axioms in self.strata for axiom in axioms)

    @cached_property
    def _numbers(self) -> dict[Atom, int]:
        return {atom: index for index, atom in enumerate(self.atom_list)}

    @cached_property
    def _by_step(self) -> dict[tuple[str, ...], list[GroundAction]]:
        table: dict[tuple[str, ...], list[GroundAction]] = {}
        for action in self.actions:
            table.setdefault(tuple(map(fold, (action.name, *action.args))), []).append(action)
        return table


def atom_text(atom: Atom) -> str:
    """An atom as a user would write it."""
    args = (f'"{arg}"' if re.search(r"[\s();]", arg) else arg for arg in atom[1:])
    return f"({' '.join((atom[0].removeprefix(OWN_PREFIX), *args))})"


def _joined(operator: str, words: list[str]) -> str:
    shown = words if len(words) <= 6 else [*words[:6], "..."]
    return words[0] if len(words) == 1 else f"({' '.join((operator, *shown))})"
