"""The streams in use: those that users have registered or installed as entry points, then the built-in ones."""

from __future__ import annotations

from functools import cache
from importlib.metadata import entry_points

from tamp_planner.planners.etamp.built_in_streams import BUILT_IN
from tamp_planner.planners.etamp.stream import Stream

_registered: dict[str, Stream] = {}


def register_stream(stream: Stream) -> None:
    """Use `stream` in place of the built-in ones wherever it applies. It replaces any of the same name."""
    _registered[stream.name] = stream


def streams() -> tuple[Stream, ...]:
    return (*reversed(_registered.values()), *_installed(), *BUILT_IN)


@cache
def _installed() -> tuple[Stream, ...]:
    return tuple(point.load() for point in entry_points(group="tamp_planner.streams"))
