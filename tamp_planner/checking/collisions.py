"""Finding a collision anywhere along a sweep, with few PyBullet queries.

A query gives two convex pieces a separating direction. Their gap along it is a lower bound on their distance in every
other state, so one query clears every interval in which that gap stays wide enough: a hand above a table takes one.
An interval that the queries at both its ends cannot clear is divided, down to a fraction of a millimetre.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from tamp_planner.checking.allowances import Allowances
from tamp_planner.checking.fault import Broken
from tamp_planner.checking.sweep import Pair, Sweep
from tamp_planner.embodiment.end_effectors.end_effector import GRIP
from tamp_planner.geometry.mirror import FLOOR, Party
from tamp_planner.geometry.mirror_pieces import Contact, contact
from tamp_planner.model.pose import Array, Pose

SLACK = 0.0004  # m: how much deeper than allowed an overlap between two queried states can be
AGREEMENT = 0.002  # m between PyBullet's distance and the gap along its normal
DIVISIONS = 4
CONCAVE_RANGE = 0.03  # m: a query of a concave mesh reports every triangle in range
CONVEX_RANGE = 10.0  # m


class CollisionSearch:
    """`handled[label]` are the bodies that the hand may touch in that segment."""

    def __init__(self, allowances: Allowances, handled: Sequence[frozenset[str]], checkpoint: Callable[[], None]):
        self._allowances, self._handled, self._checkpoint = allowances, handled, checkpoint
        self._first: tuple[int, Broken] | None = None

    def first(self, sweep: Sweep) -> tuple[int, Broken] | None:
        """The label of the first segment that has a collision, and one of its collisions."""
        pairs: Iterable[tuple[Pair, Array]] = sweep.close_pairs(self._allowances.widest_clearance)
        while doubts := [(pair, left) for pair, mask in pairs if (left := self._undecided(sweep, pair, mask))]:
            sweep, pairs = _divided(sweep, doubts)
        return self._first

    def _undecided(self, sweep: Sweep, pair: Pair, open_intervals: Array) -> list[int]:
        """Clear or condemn the pair's open intervals, and return those that need dividing."""
        mover = sweep.mirror.party(pair.mover)
        usual = self._allowances.usual(mover, pair.owner)
        if usual == math.inf:
            return []
        depths = self._depths(sweep, mover, pair.owner, usual)
        travel, stray = sweep.drift(pair)
        asked: set[int] = set()
        undecided = []
        while len(remaining := self._still_open(sweep, open_intervals)):
            interval = int(remaining[len(remaining) // 2])
            state = interval + (interval in asked)
            if state in asked:
                open_intervals[interval] = False
                undecided += [interval] * bool(travel[interval] > 2 * SLACK)
                continue
            asked.add(state)
            self._checkpoint()
            near = _query(sweep, pair, state, CONCAVE_RANGE - usual if pair.piece.concave else CONVEX_RANGE)
            if -near.gap > depths[interval]:
                depths = np.maximum(depths, self._allowances.tolerated(mover, pair.owner))
            if -near.gap > depths[interval]:
                self._first = int(sweep.labels[interval]), _collision(mover, pair.owner, near.gap)
                continue
            span = slice(min(remaining[0], state), max(remaining[-1] + 1, state))
            open_intervals[span] &= _least_gaps(near, state, sweep, pair, span, travel, stray) < -depths[span] - SLACK
        return undecided

    def _depths(self, sweep: Sweep, mover: Party, other: Party, usual: float) -> Array:
        hand_at_body = (mover.kind, other.kind) == ("link", "body") and mover.name in sweep.mirror.robot.hand_links
        if hand_at_body and any(other.name in bodies for bodies in self._handled):
            return np.array([GRIP if other.name in bodies else usual for bodies in self._handled])[sweep.labels]
        return np.full(len(sweep.labels), usual)

    def _still_open(self, sweep: Sweep, intervals: Array) -> Array:
        return (intervals & (sweep.labels < self._first[0]) if self._first else intervals).nonzero()[0]


def _at(frames: Pose, index: int | slice) -> Pose:
    return frames if frames.ndim == 2 else frames[index]


def _frames(sweep: Sweep, pair: Pair) -> tuple[Pose, Pose]:
    other = pair.pose if pair.other is None else sweep.frame(pair.other)
    assert other is not None
    return sweep.frame(pair.mover), other


def _query(sweep: Sweep, pair: Pair, state: int, within: float) -> Contact:
    one, other = _frames(sweep, pair)
    near = contact(sweep.movers.pieces[pair.mover], _at(one, state), pair.piece, _at(other, state), within)
    return near or Contact(within, (0.0, 0.0, 0.0), (0.0, 0.0, 0.0))


def _least_gaps(near: Contact, state: int, sweep: Sweep, pair: Pair, span: slice, travel: Array, stray: Array) -> Array:
    """A lower bound on the pair's distance in each interval of the span, from a query of one state."""
    if any(near.normal) and not pair.piece.concave:
        beside = min(state, span.stop - 1)
        direction = np.array(near.normal) / math.hypot(*near.normal)
        for way in (direction, -direction):  # PyBullet turns the normal round for some hulls far from their origin
            gaps = _gaps_along(way, state, sweep, pair, span)
            if gaps[min(beside - span.start, len(gaps) - 1)] > near.gap - travel[beside] - AGREEMENT:
                return gaps - stray[span]
    return _gaps_by_travel(near.gap, state, travel, sweep.labels)[span]


def _gaps_along(direction: Array, state: int, sweep: Sweep, pair: Pair, span: slice) -> Array:
    """The smaller gap at the two ends of each interval, along a direction that is fixed in the other's frame."""
    states, (one, other) = slice(span.start, span.stop + 1), _frames(sweep, pair)
    in_other = direction @ _at(other, state)[:3]
    if other.ndim == 2:
        in_one = direction @ one[states, :3] if one.ndim == 3 else direction[None] @ one[:3]
        offset = in_other[3]
    else:
        directions = other[states, :3, :3] @ in_other[:3]
        in_one = (directions[:, None] @ _at(one, states)[..., :3, :])[:, 0]
        offset = (directions * other[states, :3, 3]).sum(axis=1)
    gaps = in_one[:, 3] - sweep.movers.pieces[pair.mover].extent(-in_one[:, :3]) - offset
    return (np.minimum(gaps[:-1], gaps[1:]) if len(gaps) > 1 else gaps) - pair.piece.extent(in_other[:3])


def _gaps_by_travel(gap: float, state: int, travel: Array, labels: Array) -> Array:
    """For each interval, the gap less the travel from the queried state to the interval's far end."""
    covered = np.concatenate([[0.0], np.cumsum(np.where(labels < 0, CONVEX_RANGE * 10, travel))])
    distances = np.abs(covered - covered[state])
    return gap - np.maximum(distances[:-1], distances[1:])


def _divided(sweep: Sweep, doubts: list[tuple[Pair, list[int]]]) -> tuple[Sweep, list[tuple[Pair, Array]]]:
    """A sweep of only the doubtful intervals, each in parts, with the parts that concern each pair."""
    intervals = np.unique(np.concatenate([some for _, some in doubts]))
    shares = np.linspace(0, 1, DIVISIONS + 1)[:, None]
    starts, ends = sweep.states[intervals, None], sweep.states[intervals + 1, None]
    states = (starts + shares * (ends - starts)).reshape(-1, sweep.states.shape[1])
    labels = np.repeat(sweep.labels[intervals], DIVISIONS + 1)
    labels[DIVISIONS :: DIVISIONS + 1] = -1
    masks = (np.repeat(np.isin(intervals, some), DIVISIONS + 1) & (labels >= 0) for _, some in doubts)
    pairs = [(pair, mask[:-1]) for (pair, _), mask in zip(doubts, masks, strict=True)]
    return Sweep(sweep.mirror, states, labels[:-1]), pairs


def _collision(mover: Party, other: Party, gap: float) -> Broken:
    bodies = [name for kind, name in (other, mover) if kind == "body" and name != FLOOR]
    if gap >= 0:
        return Broken(f"{mover.name} comes within {1000 * gap:.1f} mm of {other.name}, inside its padding", *bodies)
    return Broken(f"{mover.name} hits {other.name} ({-1000 * gap:.1f} mm deep)", *bodies)
