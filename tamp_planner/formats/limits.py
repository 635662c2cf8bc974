"""How large an input may be. Each limit is far above real use; docs/files.md states them."""

from __future__ import annotations

from tamp_planner.model.errors import InvalidRequest

MEGABYTE = 1_000_000

TEXT_BYTES = 8 * MEGABYTE
PLAN_BYTES = 32 * MEGABYTE
SCENE_BYTES = 32 * MEGABYTE
MESH_BYTES = 64 * MEGABYTE
NESTING = 50
LINES = 400_000
VALUES = 200_000
PLAN_LISTS = 2_000_000
ALIASED_VALUES = 100_000
OBJECTS = 5_000
SHAPES = 20_000
TRIANGLES = 1_000_000
LINKS = 1_000
MAGNITUDE = 1e6


def check(count: float, limit: int, what: str, where: object) -> None:
    if count > limit:
        raise InvalidRequest(f"{where}: too many {what}: the limit is {limit:,}")
