"""Where a planner finds a graph that outlives it, if whoever called the planner has one."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple, TypeAlias

from tamp_planner.model.pose import Vector
from tamp_planner.reachability.solution import Solution


class Question(NamedTuple):
    start: Vector
    goal: Vector
    ignored: Sequence[str]  # the bodies that the planner may move


class Unanswered(Exception):
    """The graph is down, busy or of another robot. The planner goes on with one of its own."""


Remote: TypeAlias = Callable[[Question], Solution | None]
"""None if the graph finds no way. Raises Unanswered."""

_remote: ContextVar[Remote | None] = ContextVar("remote reachability graph", default=None)


def remote_graph() -> Remote | None:
    return _remote.get()


@contextmanager
def asking(remote: Remote | None) -> Iterator[None]:
    """Planning calls in this block put their queries to `remote`, which must see the scene that they plan in."""
    token = _remote.set(remote)
    try:
        yield
    finally:
        _remote.reset(token)
