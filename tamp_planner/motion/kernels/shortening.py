"""Making a free path shorter, and rounding its corners."""

from __future__ import annotations

import math

from tamp_planner.geometry.kernels.collision import edge_fault
from tamp_planner.geometry.kernels.compiling import inlined, kernel, subroutine
from tamp_planner.geometry.kernels.records import FREE, Buffer, Geometry
from tamp_planner.motion.kernels.polyline import assign, distance, interpolate

LEAST_SAVING = 0.003
WIDEST_CORNER = 0.6
TURN_PER_POINT = 0.15  # radians, on a rounded corner
CORNER_TRIES = 5
REVERSAL = 2.6  # a sharper turn is a stroke, such as a press, whose end must be reached


@subroutine
def _is_free(geometry: Geometry, path: Buffer, first: int, last: int) -> bool:
    fault, index = FREE, first
    while fault == FREE and index < last:
        fault = edge_fault(geometry, path[index], path[index + 1])
        index += 1
    return fault == FREE


@subroutine
def _skip_points(geometry: Geometry, path: Buffer, count: int) -> int:
    kept, index = 0, 0
    while index < count - 1:
        farthest = count - 1
        while farthest > index + 1 and edge_fault(geometry, path[kept], path[farthest]) != FREE:
            farthest -= 1
        kept, index = kept + 1, farthest
        assign(path[kept], path[index])
    return kept + 1


@inlined
def _length(path: Buffer, first: int, last: int) -> float:
    total = 0.0
    for index in range(first, last):
        total += distance(path[index], path[index + 1])
    return total


@inlined
def _straighten_joint(trial: Buffer, first: int, last: int, joint: int) -> None:
    """Let one joint move evenly between two points, whatever the others do."""
    total, covered = _length(trial, first, last) + 1e-12, 0.0
    step = distance(trial[first], trial[first + 1])
    for index in range(first + 1, last):
        covered += step
        step = distance(trial[index], trial[index + 1])
        trial[index, joint] = trial[first, joint] + (trial[last, joint] - trial[first, joint]) * covered / total


@kernel
def shorten(geometry: Geometry, path: Buffer, count: int, trial: Buffer, joints: Buffer, draws: Buffer) -> int:
    """Try a shortcut for each row of three random `draws`, of all joints or of one. Returns the new count."""
    count = _skip_points(geometry, path, count)
    for attempt in range(len(draws)):
        if count + 2 > len(path) or attempt % 32 == 31:
            count = _skip_points(geometry, path, count)
        one, other = draws[attempt, 0] * (count - 1), draws[attempt, 1] * (count - 1)
        begin, end = min(one, other), max(one, other)
        before, after = int(begin), int(end)
        if before == after or count + 2 > len(path):
            continue
        choice = int(draws[attempt, 2] * 2 * len(joints))
        inner = after - before if choice < len(joints) else 0
        first, last = before + 1, before + 2 + inner
        for index in range(before + 1):
            assign(trial[index], path[index])
        interpolate(trial[first], path[before], path[before + 1], begin - before)
        for index in range(inner):
            assign(trial[first + 1 + index], path[first + index])
        interpolate(trial[last], path[after], path[after + 1], end - after)
        for index in range(1, count - after):
            assign(trial[last + index], path[after + index])
        if inner:
            _straighten_joint(trial, first, last, joints[choice])
        saving = _length(path, before, after + 1) - _length(trial, before, last + 1)
        if saving > LEAST_SAVING and _is_free(geometry, trial, first, last):
            count += last - after
            for index in range(first, count):
                assign(path[index], trial[index])
    return _skip_points(geometry, path, count)


@inlined
def _turn(before: Buffer, corner: Buffer, after: Buffer) -> float:
    product = 0.0
    for joint in range(len(corner)):
        product += (corner[joint] - before[joint]) * (after[joint] - corner[joint])
    return math.acos(min(1.0, max(-1.0, product / (distance(before, corner) * distance(corner, after)))))


@kernel
def round_corners(geometry: Geometry, path: Buffer, clearances: Buffer, rounded: Buffer) -> int:
    """Replace each corner by as wide a parabola as keeps that point's clearances. Returns the count of points."""
    assign(rounded[0], path[0])
    count = 1
    for index in range(1, len(path) - 1):
        before, corner, after = path[index - 1], path[index], path[index + 1]
        back, ahead = distance(before, corner), distance(corner, after)
        chords = math.ceil(_turn(before, corner, after) / TURN_PER_POINT)
        geometry.rules[0].margin, geometry.rules[0].load_margin = clearances[index, 0], clearances[index, 1]
        added = 0
        for attempt in range(CORNER_TRIES if 1 < chords < REVERSAL / TURN_PER_POINT else 0):
            radius = min(0.45 * back, 0.45 * ahead, WIDEST_CORNER) * 0.4**attempt
            for point in range(chords + 1):
                leaving, arriving = (1 - point / chords) ** 2 * radius / back, (point / chords) ** 2 * radius / ahead
                for joint in range(len(corner)):
                    offset = leaving * (before[joint] - corner[joint]) + arriving * (after[joint] - corner[joint])
                    rounded[count + point, joint] = corner[joint] + offset
            if _is_free(geometry, rounded, count, count + chords):
                added = chords + 1
                break
        if not added:
            assign(rounded[count], corner)
        count += max(added, 1)
    assign(rounded[count], path[len(path) - 1])
    return count + 1
