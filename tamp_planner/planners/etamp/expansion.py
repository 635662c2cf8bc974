"""Optimistic expansion: which streams, in which order, could bind one call of a skill."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.names import fold
from tamp_planner.model.task import Atom
from tamp_planner.planners.etamp.stream import Stream

MOST_FACTS = 2_000


class Optimistic(NamedTuple):
    """An output that a stream is assumed to find."""

    number: int
    variable: str

    def __str__(self) -> str:
        return f"#{self.variable[1:]}{self.number}"


Term: TypeAlias = str | Optimistic
Fact: TypeAlias = tuple[Term, ...]


class Instance(NamedTuple):
    """A stream applied to objects."""

    stream: Stream
    inputs: tuple[Term, ...]
    outputs: tuple[Optimistic, ...]

    def __str__(self) -> str:
        return f"{self.stream.name}({', '.join(map(str, self.inputs))}) -> {', '.join(map(str, self.outputs))}"


Support: TypeAlias = tuple[Instance, ...]  # the instances that a fact rests on, each after those that it needs


class Recipe(NamedTuple):
    """The instances that bind a call, and the objects that will be its choice, its own motion and the way there."""

    instances: Support
    choice: Term
    keys: Term
    way: Term


def expand(given: Sequence[Atom], streams: Sequence[Stream], levels: int) -> dict[Fact, Support]:
    """Every fact within `levels` layers of streams from the `given` ones."""
    facts: dict[Fact, Support] = dict.fromkeys(given, ())
    applied: set[tuple[Stream, tuple[Term, ...]]] = set()
    for _ in range(levels):
        layer = dict(facts)
        for stream in streams:
            for binding, support in _matches(stream.needs, layer, {}, ()):
                inputs = tuple(binding[variable] for variable in stream.inputs)
                if (stream, inputs) in applied:
                    continue
                applied.add((stream, inputs))
                outputs = tuple(Optimistic(len(applied), variable) for variable in stream.outputs)
                terms = binding | dict(zip(stream.outputs, outputs, strict=True))
                for fact in stream.gives:
                    certified = tuple(terms.get(word, word) for word in fact)
                    facts.setdefault(certified, (*support, Instance(stream, inputs, outputs)))
                if len(facts) > MOST_FACTS:
                    raise InvalidRequest(f"stream {stream.name} makes over {MOST_FACTS:,} facts: lower max_level")
    return facts


def retrace(given: Sequence[Atom], streams: Sequence[Stream], levels: int) -> Recipe:
    """The streams behind a `motion` fact. Of several ways, the one that uses the earliest of `streams`."""
    ranks = {stream: rank for rank, stream in enumerate(streams)}
    recipes = [
        Recipe(support, *fact[1:])
        for fact, support in expand(given, streams, levels).items()
        if fact[0] == "motion" and len(fact) == 4
    ]
    if not recipes:
        raise InvalidRequest(f"no chain of at most {levels} streams gives a motion: raise the setting max_level")
    return min(recipes, key=lambda r: (sorted({ranks[instance.stream] for instance in r.instances}), len(r.instances)))


def _matches(
    patterns: Sequence[Atom], facts: Mapping[Fact, Support], binding: dict[str, Term], support: Support
) -> Iterator[tuple[dict[str, Term], Support]]:
    if not patterns:
        yield binding, support
        return
    for fact, behind in facts.items():
        extended = dict(binding)
        if len(fact) == len(patterns[0]) and all(
            extended.setdefault(word, term) == term if word.startswith("?") else fold(str(term)) == word
            for word, term in zip(patterns[0], fact, strict=True)
        ):
            yield from _matches(patterns[1:], facts, extended, tuple(dict.fromkeys((*support, *behind))))
