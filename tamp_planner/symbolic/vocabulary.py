"""The objects, types and predicates that a task's PDDL may mention."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.names import fold, resolve
from tamp_planner.model.scene import Scene
from tamp_planner.symbolic.formulas import Effect, Formula, Junction, Literal, Quantified, Typed
from tamp_planner.symbolic.limits import MOST_OBJECTS
from tamp_planner.symbolic.operators import BUILT_IN_PREDICATES, GEOMETRIC_PREDICATES
from tamp_planner.symbolic.pddl import Derivation, Domain, PddlProblem, Schema
from tamp_planner.symbolic.task import OWN_PREFIX

SCENE_TYPES = ("movable", "region", "articulated", "pose")


class Vocabulary:
    """Checks formulas, and rewrites them with one spelling for each name.

    An object that stands for something in the scene is spelt as the scene spells it. With `replaces`, the domain's
    predicates are its own even where a built-in one has the same name. `brought` are the skills' own predicates, with
    their numbers of arguments; a domain that declares one of those always has its own.
    """

    def __init__(
        self,
        scene: Scene,
        domain: Domain,
        problem: PddlProblem,
        names: Mapping[str, str],
        replaces: bool,
        brought: Mapping[str, int],
    ):
        self._scene = scene
        self._scene_names = {fold(name): name for name in (*scene.poses, *scene.regions, *scene.bodies)}
        self._objects = dict(self._scene_names)  # by folded name
        self.written: dict[str, str] = {}  # each declared object as the PDDL spells it
        self._members: dict[str, dict[str, None]] = {kind: {} for kind in ("object", *SCENE_TYPES)}
        self._parents: dict[str, set[str]] = {}
        self._predicates = {name: (name, arity) for name, arity in {**BUILT_IN_PREDICATES, **brought, "=": 2}.items()}
        self.brought = brought
        declared = [*domain.constants, *problem.objects]
        self._add_names(names, declared)
        self._add_types(domain, lenient=replaces)
        for entry in declared:
            self._declare(entry)
        self._add_scene(as_objects=not (replaces and problem.objects), own_types=set(self._parents) if replaces else ())
        self._add_predicates(domain, replaces)

    def members(self, types: Iterable[str]) -> list[str]:
        return list({name: None for kind in types for name in self._members[kind]})

    def in_scene(self, name: str) -> bool:
        return self._scene_names.get(fold(name)) == name

    def scene_name(self, name: str, where: str) -> str:
        return self._scene_names.get(fold(name)) or resolve(name, self._scene_names.values(), "scene name", where)

    def meaning(self, name: str) -> str:
        """The one spelling of an object; or the name as it is, if there is no such object."""
        return self._objects.get(fold(name), name)

    def object(self, name: str, where: str) -> str:
        if name.startswith("?"):
            return name
        return self._objects.get(fold(name)) or resolve(name, self._objects.values(), "object", where)

    def formula(self, formula: Formula) -> Formula:
        if isinstance(formula, Literal):
            return self.literal(formula)
        if isinstance(formula, Junction):
            return Junction(formula.conjunctive, tuple(map(self.formula, formula.parts)))
        return Quantified(formula.universal, self._variables(formula.variables), self.formula(formula.body))

    def literal(self, literal: Literal) -> Literal:
        written, args, positive, where = literal
        if written not in self._predicates:
            resolve(written, self._predicates.keys() - {"="}, "predicate", where)
        predicate, arity = self._predicates[written]
        if len(args) > arity:
            args = self._rejoined(args)
        if len(args) != arity:
            wanted = f"{arity} argument{'' if arity == 1 else 's'}"
            raise InvalidRequest(f"{where}: '{written}' takes {wanted}, but is given {len(args)}")
        if predicate in BUILT_IN_PREDICATES:
            args = tuple(self._geometric(predicate, place, arg, where) for place, arg in enumerate(args))
        else:
            args = tuple(self.object(arg, where) for arg in args)
        return Literal(predicate, args, positive, where)

    def schema(self, schema: Schema) -> Schema:
        effects = tuple(
            Effect(self._variables(variables), self.formula(condition), self.literal(literal))
            for variables, condition, literal in schema.effects
        )
        parameters, precondition = self._variables(schema.parameters), self.formula(schema.precondition)
        return schema._replace(parameters=parameters, precondition=precondition, effects=effects)

    def derivation(self, derivation: Derivation) -> Derivation:
        head, parameters, body = derivation
        return Derivation(self.literal(head), self._variables(parameters), self.formula(body))

    def _variables(self, variables: tuple[Typed, ...]) -> tuple[Typed, ...]:
        for variable in variables:
            for kind in variable.types:
                if kind not in self._members:
                    resolve(kind, self._members, "type", variable.where)
        return variables

    def _geometric(self, predicate: str, place: int, arg: str, where: str) -> str:
        """An argument of a built-in predicate, which must be the right kind of thing in the scene."""
        if arg.startswith("?"):
            return arg
        scene, name = self._scene, self.meaning(arg)
        if predicate in ("open", "closed"):
            return resolve(name, (body.name for body in scene.bodies.values() if body.joint), "drawer or door", where)
        if place == 0:
            return name if name in scene.bodies else resolve(name, scene.bodies, "object", where)
        if predicate == "at":
            return name if name in scene.poses else resolve(name, scene.poses, "pose", where)
        if name in scene.bodies or name in scene.regions:
            return name
        return resolve(name, (*scene.bodies, *scene.regions), "object or region", where)

    def _rejoined(self, words: tuple[str, ...]) -> tuple[str, ...]:
        """Mends names with spaces that were written without quotes."""
        args, start = [], 0
        while start < len(words):
            ends = range(min(len(words), start + 8), start + 1, -1)
            end = next((end for end in ends if fold(" ".join(words[start:end])) in self._objects), start + 1)
            args.append(" ".join(words[start:end]))
            start = end
        return tuple(args)

    def _add_names(self, names: Mapping[str, str], declared: list[Typed]) -> None:
        if len(declared) > MOST_OBJECTS:
            raise InvalidRequest(f"{declared[MOST_OBJECTS].where}: more objects than the limit of {MOST_OBJECTS:,}")
        for alias, name in names.items():
            self._objects[fold(alias)] = self.scene_name(name, f"names: {alias}")

    def _add_types(self, domain: Domain, lenient: bool) -> None:
        """A whole domain may use types that it never declares; in an addition they are more likely slips."""
        for kind in domain.types:
            self._parents.setdefault(kind.name, set()).update(kind.types)
        used = [*domain.types, *(entry for signature in domain.predicates.values() for entry in signature)]
        if lenient:
            used += [parameter for action in domain.actions for parameter in action.parameters]
        for name in (*self._parents, *(name for entry in used for name in entry.types)):
            self._members.setdefault(name, {})

    def _declare(self, entry: Typed) -> None:
        name = self._objects.setdefault(fold(entry.name), entry.name)
        if fold(other := self.written.setdefault(name, entry.name)) != fold(entry.name):
            raise InvalidRequest(f"{entry.where}: '{other}' and '{entry.name}' both stand for '{name}' of the scene")
        self._join(name, (*entry.types, "object"))

    def _join(self, name: str, types: Iterable[str]) -> None:
        pending = list(types)
        while pending:
            kind = pending.pop()
            if name not in self._members.setdefault(kind, {}):
                self._members[kind][name] = None
                pending += sorted(self._parents.get(kind, ()))

    def _add_scene(self, as_objects: bool, own_types: Iterable[str]) -> None:
        """Gives the scene's names their types, except types that a problem's own objects fill."""
        bodies = self._scene.bodies.values()
        members = {
            "movable": [body.name for body in bodies if body.movable],
            "articulated": [body.name for body in bodies if body.joint],
            "region": list(self._scene.regions),
            "pose": list(self._scene.poses),
        }
        if as_objects:
            self._members["object"].update(dict.fromkeys((*self._scene.bodies, *self._scene.regions)))
        for kind, names in members.items():
            if as_objects or not (kind in own_types or self._members[kind]):
                for name in names:
                    self._join(name, (kind,))

    def _add_predicates(self, domain: Domain, replaces: bool) -> None:
        for name, parameters in domain.predicates.items():
            if name in BUILT_IN_PREDICATES and not replaces:
                continue
            taken = name in GEOMETRIC_PREDICATES or name in self.brought
            self._predicates[name] = (OWN_PREFIX + name if taken else name, len(parameters))
