"""Ground conditions on states. A state is an int whose bit `i` says that atom `i` holds."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

State: TypeAlias = int


class Condition(NamedTuple):
    """Every atom of `positive` holds, none of `negative` does, and one option of each of `choices` is met."""

    positive: int = 0
    negative: int = 0
    choices: tuple[tuple[Condition, ...], ...] = ()

    def holds(self, state: State) -> bool:
        positive, negative, choices = self
        if state & positive != positive or state & negative:
            return False
        return not choices or all(any(option.holds(state) for option in options) for options in choices)

    def parts(self) -> list[Condition]:
        """The single literals and single choices whose conjunction this is."""
        return [
            *(Condition(positive=bit) for bit in bits(self.positive)),
            *(Condition(negative=bit) for bit in bits(self.negative)),
            *(Condition(choices=(options,)) for options in self.choices),
        ]

    def negated(self) -> Condition:
        literals = Condition(self.negative, self.positive).parts()
        return any_of([*literals, *(all_of(option.negated() for option in options) for options in self.choices)])


ALWAYS = Condition()
NEVER = Condition(choices=((),))


def all_of(conditions: Iterable[Condition]) -> Condition:
    positive = negative = 0
    choices: list[tuple[Condition, ...]] = []
    for condition in conditions:
        if condition == NEVER:
            return NEVER
        positive |= condition.positive
        negative |= condition.negative
        choices += condition.choices
    return NEVER if positive & negative else Condition(positive, negative, tuple(choices))


def any_of(conditions: Iterable[Condition]) -> Condition:
    options: dict[Condition, None] = {}
    for condition in conditions:
        if condition == ALWAYS:
            return ALWAYS
        if len(condition.choices) == 1 and not condition.positive and not condition.negative:
            options.update(dict.fromkeys(condition.choices[0]))
        else:
            options[condition] = None
    return next(iter(options)) if len(options) == 1 else Condition(choices=(tuple(options),))


def bits(mask: int) -> Iterator[int]:
    """The one-atom masks that make up `mask`, lowest first."""
    while mask:
        lowest = mask & -mask
        yield lowest
        mask ^= lowest


def indices(mask: int) -> list[int]:
    """The numbers of the atoms in `mask`, lowest first."""
    found = []
    while mask:
        highest = mask.bit_length() - 1
        found.append(highest)
        mask ^= 1 << highest
    return found[::-1]
