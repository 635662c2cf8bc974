"""What can be reached if no action ever undoes anything: whatever lies outside is certainly out of reach."""

from __future__ import annotations

from tamp_planner.model.errors import Unsolvable
from tamp_planner.model.scene import Scene
from tamp_planner.symbolic.conditions import NEVER, Condition, bits, indices
from tamp_planner.symbolic.task import GroundAction, SymbolicTask


class _Reach:
    """The atoms that may come true, and those that may come false. The `unknown` ones may be either."""

    def __init__(self, task: SymbolicTask, unknown: int = 0):
        self.true = task.initial | unknown
        self.false = ~task.initial | unknown | task.derived
        self.actions: list[GroundAction] = []
        waiting = list(task.actions)
        effects = [(axiom.body, axiom.head, 0) for axioms in task.strata for axiom in axioms]
        before = None
        while before != (self.true, self.false):
            before = (self.true, self.false)
            actions, waiting = waiting, []
            for action in actions:
                if self.allows(action.precondition):
                    self.actions.append(action)
                    self._gain(action.add, action.delete)
                    effects += action.conditional
                else:
                    waiting.append(action)
            untried, effects = effects, []
            for effect in untried:
                if self.allows(effect[0]):
                    self._gain(effect[1], effect[2])
                else:
                    effects.append(effect)

    def allows(self, condition: Condition) -> bool:
        positive, negative, choices = condition
        if positive & self.true != positive or negative & self.false != negative:
            return False
        return not choices or all(any(map(self.allows, options)) for options in choices)

    def _gain(self, add: int, delete: int) -> None:
        self.true |= add
        self.false |= delete


def reachable_actions(task: SymbolicTask, unknown: int = 0) -> list[GroundAction]:
    return sorted(_Reach(task, unknown).actions, key=lambda action: action.index)


def check_goal(task: SymbolicTask, scene: Scene) -> None:
    """Raises Unsolvable, naming the part of the goal that is certainly out of reach."""
    if task.is_goal(task.initial):
        return
    if task.goal == NEVER:
        raise Unsolvable("the goal can never hold: it contradicts itself, or asks for an object of a type with none")
    reach = _Reach(task)
    for part in task.goal.parts():
        if not reach.allows(part):
            atoms = [task.atom_list[index] for index in indices(part.positive | part.negative)]
            objects = [name for atom in atoms for name in atom[1:] if name in scene.bodies]
            reason = _reason(task, part, reach, scene)
            raise Unsolvable(f"no sequence of actions reaches {task.describe(part)}{reason}", objects)
    _check_compatible(task, scene)


def _reason(task: SymbolicTask, part: Condition, reach: _Reach, scene: Scene, depth: int = 3) -> str:
    """Follows what is missing back through a few actions."""
    if part.choices or not depth:
        return ""
    atom = task.atom_list[indices(part.positive | part.negative)[0]]
    givers = [action for action in task.actions if action.add & part.positive or action.delete & part.negative]
    if givers:
        missing = next(need for need in givers[0].precondition.parts() if not reach.allows(need))
        return f": '{givers[0]}' needs {task.describe(missing)}{_reason(task, missing, reach, scene, depth - 1)}"
    body = scene.bodies.get(atom[1]) if len(atom) > 1 else None
    if body and not body.movable and (atom[0] in ("on", "at", "holding") or not task.built_in):
        return f": '{body.name}' is not movable"
    if atom[0] in ("on", "at") and task.built_in:
        return f": '{atom[1]}' cannot be set down there"
    return ""


def _check_compatible(task: SymbolicTask, scene: Scene) -> None:
    """Refuses goals that no search could meet, but would take long to give up on."""
    wanted = task.goal.positive & task.geometric
    by_subject: dict[str, int] = {}
    for bit in bits(wanted):
        atom = task.atom_list[bit.bit_length() - 1]
        for subject in (*atom[1:2], *([""] if atom[0] in ("holding", "hand-empty") else [])):
            by_subject[subject] = by_subject.get(subject, 0) | bit
    for subject, atoms in by_subject.items():
        # One action sets all of a body's atoms, or the hand's, and undoes the others.
        outcomes = (task.initial, *(action.add for action in task.actions)) if atoms.bit_count() > 1 else (atoms,)
        if not any(outcome & atoms == atoms for outcome in outcomes):
            together = task.describe(Condition(atoms))
            raise Unsolvable(
                f"no sequence of actions reaches {together}: these exclude each other", filter(None, [subject])
            )
    below = {atom[1]: atom[2] for atom in sorted(task.atoms(wanted)) if atom[0] == "on" and atom[2] in scene.bodies}
    for body in below:
        stack = [body]
        while stack[-1] in below and len(stack) <= len(below):
            stack.append(below[stack[-1]])
            if stack[-1] == body:
                ring = task.describe(Condition(task.mask(("on", name, below[name]) for name in stack)))
                raise Unsolvable(f"no sequence of actions reaches {ring}: the stack has no bottom", stack[1:])
