"""The scene as the symbolic layer sees it: what holds now, and where each body could be set down."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from tamp_planner.model.task import Atom


@dataclass(frozen=True)
class Destination:
    """One way to set a body down."""

    surface: str  # the region or body that the `place` step names
    support: str  # the body underneath
    atoms: frozenset[Atom]  # every `on`, `at` and `unmoved` atom that holds afterwards
    pose: str | None = None  # the named pose to reach, if any


@dataclass(frozen=True)
class Layout:
    """`atoms` are the geometric atoms that hold, among them the internal `(unmoved O)`.

    `(unmoved O)` holds while a movable or articulated body is where it began, so that "O is in the way" can be said.
    """

    atoms: frozenset[Atom]
    destinations: Mapping[str, tuple[Destination, ...]]  # for every movable body
