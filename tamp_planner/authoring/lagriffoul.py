"""A task from a Lagriffoul benchmark: its XML scene, bound to its PDDL domain and problem."""

from __future__ import annotations

import itertools
import re
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any, TypeAlias

from tamp_planner.authoring.draft import Draft
from tamp_planner.authoring.lagriffoul_scene import Item, import_scene
from tamp_planner.formats.files import read_text
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.names import fold
from tamp_planner.model.task import Source
from tamp_planner.symbolic.expressions import Expression, Word, brackets_left_open, read

Form: TypeAlias = list[Any]  # nested lists of folded words


def import_lagriffoul(scene: Path, domain: Path, problem: Path, out: Path) -> Draft:
    """The notes list every correction. A problem that needs one is written anew, beside the task."""
    draft = Draft(out)
    items = import_scene(scene, draft)
    domain_form = _definition(domain, draft)
    skills, placements = _skills(domain_form)
    if not skills:
        raise InvalidRequest(f"{domain}: no action looks like picking or placing; write `skills` by hand")
    notes_before = len(draft.notes)
    form = _definition(problem, draft)
    objects, init = _section(form, ":objects", problem), _section(form, ":init", problem)
    constants = [name for part in domain_form if part[:1] == [":constants"] for name in _declared(part)]
    declared = [*constants, *_declared(objects)]
    _drop_undeclared(declared, init, draft)
    meanings = _meanings(declared, items, draft)
    _match_the_scene(init, placements, meanings, draft)
    _add_vacancies(init, {name for names in placements.values() for name in names}, meanings, draft)
    corrected = len(draft.notes) > notes_before
    draft.data |= {
        "domain": draft.reference(domain),
        "problem": draft.add_companion("problem.pddl", _text(form) + "\n") if corrected else draft.reference(problem),
        "skills": skills,
        "names": {name: item.place for name, item in meanings.items() if name != fold(item.place)},
    }
    return draft


def _definition(path: Path, draft: Draft) -> Form:
    text = read_text(path)
    if (missing := brackets_left_open(text)) > 0:
        draft.notes.append(f"{path.name} lacks {missing} closing bracket{'s' * (missing > 1)}, added at its end.")
    expressions = read(Source(text + "\n" + ")" * missing, str(path)))
    if len(expressions) != 1 or isinstance(expressions[0], Word):
        raise InvalidRequest(f"{path}: expected one (define ...)")
    return list(_plain(expressions[0]))


def _plain(expression: Expression) -> Any:
    return fold(expression.text) if isinstance(expression, Word) else [_plain(item) for item in expression.items]


def _text(form: Any, depth: int = 0) -> str:
    if isinstance(form, str):
        return form
    nested = any(isinstance(item, list) for item in form)
    gap = "\n" + "  " * (depth + 1) if nested and depth < 4 else " "
    return "(" + gap.join(_text(item, depth + 1) for item in form) + ")"


def _section(definition: Form, name: str, path: Path) -> Form:
    for part in definition:
        if part[:1] == [name]:
            return part  # type: ignore[no-any-return]
    raise InvalidRequest(f"{path}: there is no ({name} ...)")


def _atoms(forms: Form) -> Iterator[Form]:
    return (form for form in forms if isinstance(form, list) and form and all(isinstance(word, str) for word in form))


def _skills(domain: Form) -> tuple[dict[str, str], dict[str, list[str]]]:
    """Each action's skills, and the predicates that say where things stand, with those that a pick makes true of ?y.

    An action that ends `(P ?x ?y)` picks ?x, and one that brings it about places ?x on ?y.
    """
    skills, placements = {}, {}
    for action in (part for part in domain if part[:1] == [":action"] and ":effect" in part[2:-1]):
        effect = action[action.index(":effect") + 1]
        effects = effect[1:] if effect[:1] == ["and"] else [effect]
        ended = [atom for atom in _atoms([each[-1] for each in effects if each[:1] == ["not"]]) if len(atom) == 3]
        begun = [atom for atom in _atoms(effects) if len(atom) == 3]
        calls = [f"(pick {atom[1]})" for atom in ended] + [f"(place {atom[1]} {atom[2]})" for atom in begun]
        for atom in ended:
            placements[atom[0]] = [each[0] for each in _atoms(effects) if each[1:] == atom[2:]]
        if calls:
            skills[_text(action[1])] = " ".join(calls)
    return skills, placements


def _declared(objects: Form) -> list[str]:
    """The names, without the types that follow a dash."""
    return [_text(word) for before, word in itertools.pairwise(objects) if "-" not in (before, word)]


def _drop_undeclared(declared: Collection[str], init: Form, draft: Draft) -> None:
    for atom in list(_atoms(init)):
        if undeclared := [name for name in atom[1:] if name not in declared]:
            init.remove(atom)
            draft.notes.append(f"The problem does not declare '{undeclared[0]}', so {_text(atom)} is dropped.")


def _add_vacancies(init: Form, predicates: Collection[str], meanings: Mapping[str, Item], draft: Draft) -> None:
    """State `(clear x)`, or whatever the domain calls it, of each block or peg that has nothing on it."""
    taken = {item.support.name for item in meanings.values() if item.support}
    for predicate, (name, item) in itertools.product(sorted(predicates), meanings.items()):
        if (item.movable or item.has_seat) and item.name not in taken and [predicate, name] not in init:
            init.append([predicate, name])
            draft.notes.append(f"The problem omits {_text(init[-1])}, which holds in the scene.")


def _spellings(name: str) -> set[str]:
    """What the benchmarks' PDDL may call a thing of the scene: stick_red1 is also red1, rs1 and so on."""
    words, number = re.findall(r"[^\W\d_]+", fold(name)), re.sub(r"\D", "", name)
    initials = "".join(word[0] for word in words)
    return {stem + number for stem in ("".join(words), initials, initials[::-1], *words[-1:])}


def _meanings(names: list[str], items: list[Item], draft: Draft) -> dict[str, Item]:
    exact = {re.sub(r"[\W_]", "", fold(item.name)): item for item in items}
    spellings = [(item, _spellings(item.name)) for item in items]
    meanings = {}
    for name in names:
        bare = re.sub(r"[\W_]", "", name)
        matches = [exact[bare]] if bare in exact else [item for item, known in spellings if bare in known]
        if len(matches) == 1:
            meanings[name] = matches[0]
        else:
            draft.notes.append(f"'{name}' matches {len(matches)} objects of the scene: add it to `names` by hand.")
    return meanings


def _match_the_scene(init: Form, placements: Collection[str], meanings: Mapping[str, Item], draft: Draft) -> None:
    """Where the problem and the scene disagree on what a thing stands on, the scene is right."""
    names = {item.name: name for name, item in meanings.items()}
    for atom in _atoms(init):
        if atom[0] not in placements or len(atom) != 3 or not meanings.keys() >= set(atom[1:]):
            continue
        stated, actual = meanings[atom[2]], meanings[atom[1]].support
        if actual is stated:
            continue
        if actual is None or actual.name not in names or actual.movable != stated.movable:
            draft.notes.append(f"{_text(atom)} does not hold in the scene: correct one of them by hand.")
        else:
            draft.notes.append(f"The problem says {_text(atom)}, but in the scene it is on {names[actual.name]}.")
            atom[2] = names[actual.name]
