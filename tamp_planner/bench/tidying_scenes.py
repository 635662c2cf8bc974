"""Random scenes with many objects to put away, as the text of task files."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np

from tamp_planner.model.pose import Array

_OBSTACLES = ("no_block", "one_block", "two_blocks")
_COLOURS = {"red": [0.85, 0.2, 0.2], "blue": [0.2, 0.35, 0.85], "green": [0.2, 0.7, 0.3], "yellow": [0.9, 0.8, 0.2]}
_BLOCK = (0.06, 1.2, 0.6)
_CUBE = 0.05


def baskets_family(blocks: int, cubes: int) -> str:
    return f"pr2_{_OBSTACLES[blocks]}_{cubes}"


def baskets(blocks: int, cubes: int, layout: int) -> str:
    """The scene of the co-optimisation paper: a PR2 takes red and blue cubes from a table to the basket of each."""
    rng = np.random.default_rng([blocks, cubes, layout])
    middles = [rng.uniform(-0.9, 0.9)] if blocks == 1 else rng.uniform(0.65, 0.95, blocks) * (-1, 1)[:blocks]
    walls = np.column_stack([rng.uniform(-0.04, 0.04, blocks), middles])
    objects = [_table("table", (0, 0, 0), (0.7, 3.2), 0.7)]
    objects += [
        f"block{number}: {{box: {_list(_BLOCK)}, pose: {_list((x, y, 0.7 + _BLOCK[2] / 2))}}}"
        for number, (x, y) in enumerate(walls, 1)
    ]
    for colour, x in (("red", -2.3), ("blue", 2.3)):
        y = rng.uniform(-0.4, 0.4)
        objects += [_table(f"{colour}_stand", (x, y, 0), (0.54, 1.04), 0.65), _basket(colour, (x, y, 0.65))]

    def beside_walls(spot: Array) -> bool:
        return bool((np.abs(spot - walls) > np.array(_BLOCK[:2]) / 2 + 0.11).any(axis=1).all())

    colours = [("red", "blue")[number % 2] for number in range(cubes)]
    for number, (colour, spot) in enumerate(
        zip(colours, _scattered(rng, cubes, (0.3, 1.55), 0.11, beside_walls), strict=True)
    ):
        objects.append(_box(f"{colour}{number // 2 + 1}", (_CUBE,) * 3, spot, 0.7, rng, colour))
    return _task(
        "Cubes go from a table to a basket on either side of it. A block hides those behind it from the far side.",
        "robot: pr2\nstart: {base: [-1.2, 0, 0]}",
        objects,
        [f"{c}_basket: {{parent: {c}_basket_body, pose: [0, 0, 0.01], size: [0.5, 1.0]}}" for c in ("red", "blue")],
        [f"(on {colour}{number // 2 + 1} {colour}_basket)" for number, colour in enumerate(colours)],
    )


def hall(count: int, layout: int) -> str:
    """An HSR carries blocks between four tables, which have room for 200 at the start and at the end together."""
    rng, colours = np.random.default_rng([count, layout]), list(_COLOURS)
    turns = np.arange(4) * math.pi / 2
    objects = [
        _table(f"{colour}_table", (4 * math.cos(turn), 4 * math.sin(turn), turn), (0.7, 5.0), 0.55)
        for colour, turn in zip(colours, turns, strict=True)
    ]
    objects.append(_table("obstacle", (0, 0, rng.uniform(0, math.pi)), (0.7, 2.2), 0.7))
    goals: list[str] = []
    for table, turn in enumerate(turns):
        rotation = np.array([(math.cos(turn), -math.sin(turn)), (math.sin(turn), math.cos(turn))])
        for spot in _scattered(rng, len(range(table, count, 4)), (0.28, 2.4), 0.17):
            colour = colours[(table + rng.integers(1, 4)) % 4]
            name = f"{colour}{len(goals) + 1}"
            objects.append(_box(name, (0.05, 0.05, 0.08), rotation @ (spot + np.array([4, 0])), 0.55, rng, colour))
            goals.append(f"(on {name} {colour}_table)")
    return _task(
        "Blocks cross a hall between four tables.", "robot: hsr\nstart: {base: [-2, -2, 0]}", objects, [], goals
    )


def _scattered(
    rng: np.random.Generator,
    count: int,
    half: tuple[float, float],
    spacing: float,
    allowed: Callable[[Array], bool] = lambda _: True,
) -> Array:
    spots = np.zeros((0, 2))
    while len(spots) < count:
        spot = rng.uniform(-1, 1, 2) * half
        if allowed(spot) and (np.linalg.norm(spots - spot, axis=1) >= spacing).all():
            spots = np.vstack([spots, spot])
    return spots


def _table(name: str, place: tuple[float, float, float], size: tuple[float, float], height: float) -> str:
    top = (*size, 0.04), (0, 0, height - 0.02)
    pedestal = (size[0] - 0.1, size[1] - 0.1, height - 0.04), (0, 0, height / 2 - 0.02)
    return f"{name}: {{pose: {_list((*place[:2], 0, 0, 0, place[2]))}, shapes: {_boxes([top, pedestal])}}}"


def _basket(colour: str, position: Sequence[float]) -> str:
    floor = (0.5, 1.0, 0.01), (0, 0, 0.005)
    sides = [((0.01, 1.02, 0.06), (x, 0, 0.03)) for x in (-0.255, 0.255)]
    ends = [((0.5, 0.01, 0.06), (0, y, 0.03)) for y in (-0.505, 0.505)]
    shapes = _boxes([floor, *sides, *ends])
    return f"{colour}_basket_body: {{pose: {_list(position)}, color: {_COLOURS[colour]}, shapes: {shapes}}}"


def _box(name: str, size: Sequence[float], spot: Array, height: float, rng: np.random.Generator, colour: str) -> str:
    pose = (*spot, height + size[2] / 2, 0, 0, rng.uniform(-math.pi, math.pi))
    return f"{name}: {{box: {_list(size)}, pose: {_list(pose)}, movable: true, color: {_COLOURS[colour]}}}"


def _boxes(boxes: Sequence[tuple[Sequence[float], Sequence[float]]]) -> str:
    return f"[{', '.join(f'{{box: {_list(size)}, pose: {_list(pose)}}}' for size, pose in boxes)}]"


def _list(numbers: Sequence[float]) -> str:
    return f"[{', '.join(f'{round(number, 4) + 0:g}' for number in numbers)}]"


def _task(about: str, robot: str, objects: list[str], regions: list[str], goals: list[str]) -> str:
    lines = [f"# {about}", robot]
    for key, entries in (("objects", objects), ("regions", regions)):
        lines += [f"{key}:", *(f"  {entry}" for entry in entries)] if entries else []
    return "\n".join([*lines, f"goal: (and {' '.join(goals)})", ""])
