"""The greedy 2-opt (Algorithm 2 of the paper), on an asymmetric table of costs.

An order runs from the start vertex to the end vertex, and both stay in place. A cut at position `i` removes the edge
that leads to `order[i]`.
"""

from __future__ import annotations

from typing import NamedTuple

from tamp_planner.geometry.kernels.compiling import inlined, kernel, subroutine
from tamp_planner.model.pose import Array

LEAST_GAIN = 1e-6


class Circuit(NamedTuple):
    costs: Array
    order: Array
    affected: Array  # a flag for each vertex
    precedences: Array  # rows of an earlier and a later vertex
    candidate: Array  # room for another order
    places: Array  # room for each vertex's position in it


@kernel
def improve(circuit: Circuit, first: int, plain: bool) -> None:
    """Better the order from position `first` on, by moves that cut before an affected vertex, or any if `plain`."""
    improved = True
    while improved:
        improved = False
        for cut in range(first, len(circuit.order) - 1):
            if plain or circuit.affected[circuit.order[cut]]:
                circuit.affected[circuit.order[cut]] = False
                improved |= _reverse_from(circuit, cut) or _exchange_at(circuit, cut, first)


@subroutine
def _reverse_from(circuit: Circuit, cut: int) -> bool:
    """The paper's swap of a pair: reverse the stretch from `cut` to some later position."""
    costs, order = circuit.costs, circuit.order
    within = 0.0
    for last in range(cut + 1, len(order) - 1):
        within += costs[order[last - 1], order[last]] - costs[order[last], order[last - 1]]
        before = _cut(circuit, cut) + _cut(circuit, last + 1)
        after = costs[order[cut - 1], order[last]] + costs[order[cut], order[last + 1]]
        if before + within - after > LEAST_GAIN:
            for place in range(len(order)):
                circuit.candidate[place] = order[cut + last - place if cut <= place <= last else place]
            if _adopted(circuit):
                for place in range(cut, last + 2):
                    circuit.affected[order[place]] = True
                return True
    return False


@subroutine
def _exchange_at(circuit: Circuit, cut: int, first: int) -> bool:
    """Let two neighbouring stretches change places. Nothing is reversed, so only three edges are new."""
    for one in range(first, len(circuit.order)):
        for other in range(one + 1, len(circuit.order)):
            low, high = min(cut, one), max(cut, other)
            middle = cut + one + other - low - high
            if low < middle < high and _exchanged(circuit, low, middle, high):
                return True
    return False


@inlined
def _exchanged(circuit: Circuit, low: int, middle: int, high: int) -> bool:
    costs, order = circuit.costs, circuit.order
    before = _cut(circuit, low) + _cut(circuit, middle) + _cut(circuit, high)
    after = costs[order[low - 1], order[middle]] + costs[order[high - 1], order[low]]
    if before - after - costs[order[middle - 1], order[high]] <= LEAST_GAIN:
        return False
    for place in range(len(order)):
        rotated = low + (place + middle - 2 * low) % (high - low)
        circuit.candidate[place] = order[rotated if low <= place < high else place]
    if not _adopted(circuit):
        return False
    for place in (low, low + high - middle, high):
        circuit.affected[order[place]] = True
    return True


@inlined
def _cut(circuit: Circuit, position: int) -> float:
    return circuit.costs[circuit.order[position - 1], circuit.order[position]]


@subroutine
def _adopted(circuit: Circuit) -> bool:
    """Make the candidate the order, if it keeps every precedence."""
    for place in range(len(circuit.order)):
        circuit.places[circuit.candidate[place]] = place
    for row in range(len(circuit.precedences)):
        if circuit.places[circuit.precedences[row, 0]] > circuit.places[circuit.precedences[row, 1]]:
            return False
    for place in range(len(circuit.order)):
        circuit.order[place] = circuit.candidate[place]
    return True
