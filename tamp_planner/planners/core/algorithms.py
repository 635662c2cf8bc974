"""The algorithms by name, and their settings."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator, Mapping, Sequence
from importlib import import_module
from typing import Any, TypeAlias

from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.names import resolve
from tamp_planner.planners.core.problem import Problem
from tamp_planner.planners.core.states import Edge

Search: TypeAlias = Iterator[Sequence[Edge] | None]
"""Gives a solution whenever it has one, and None after each short stretch of work, so that searches can take turns."""

# Each is a package beside this file with a dataclass `Settings` and a function `solve(problem, settings) -> Search`.
# It may have `warm_up(robot)` too, to load its kernels and libraries.
ALGORITHMS = (
    "auto",
    "reachability_tree",
    "coopt",
    "etamp",
    "rlgp",
    "tmit_star",
)


def module_of(algorithm: str) -> Any:
    return import_module(f"tamp_planner.planners.{algorithm}")


def search_with(algorithm: str, problem: Problem, settings: Any = None) -> Search:
    module = module_of(algorithm)
    search: Search = module.solve(problem, settings or module.Settings())
    return search


def settings_of(algorithm: str, values: Mapping[str, object]) -> Any:
    """The algorithm's settings with these changed. A value may be text, as from a command line."""
    defaults = module_of(algorithm).Settings()
    names = [field.name for field in dataclasses.fields(defaults)]
    changes = {resolve(name, names, f"setting of {algorithm}"): value for name, value in values.items()}
    return dataclasses.replace(defaults, **{n: _like(getattr(defaults, n), n, value) for n, value in changes.items()})


def _like(default: object, name: str, value: object) -> object:
    text = str(value).strip()
    if isinstance(default, bool):
        return resolve(text, ("true", "false"), f"value of {name}") == "true"
    if not isinstance(default, int | float):
        return text
    try:
        number = type(default)(text)
    except ValueError:
        number = -1
    if not 0 <= number < float("inf"):
        kind = "a whole number" if isinstance(default, int) else "a number"
        raise InvalidRequest(f"the setting {name} is {kind} from 0 up, not '{text}'")
    return number
