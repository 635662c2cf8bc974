"""Streams: black-box generators, described by the facts that they need and the facts that they certify."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

from tamp_planner.geometry.mode import Mode
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.names import fold
from tamp_planner.model.pose import Array
from tamp_planner.model.task import Atom, Source
from tamp_planner.planners.core.problem import Problem
from tamp_planner.sampling.samplers import Samplers
from tamp_planner.skills.skill import Skill
from tamp_planner.symbolic.expressions import as_group, as_word, read
from tamp_planner.symbolic.task import SkillCall

KINDS = ("continuous", "discrete", "transition")


class Context(NamedTuple):
    """The world just before a skill's `call`, and the calls that will follow it."""

    problem: Problem
    call: SkillCall
    later: Sequence[SkillCall]
    mode: Mode
    configuration: Array
    failures: int = 0  # how often this stream has failed for this action, should it want to try harder

    @property
    def workspace(self) -> Samplers:
        return self.problem.samplers

    @property
    def skill(self) -> Skill[Any]:
        return self.problem.runner.skills[self.call.skill]


@dataclass(frozen=True, eq=False)
class Stream:
    """Where the facts of `domain` hold, `sample(context, *inputs)` gives outputs for which those of `certified` do.

    Facts are written as in PDDL. The inputs are the variables of `domain`, in order, and the outputs the other
    variables of `certified`. `sample` returns the output (a tuple, if there are several), or raises a `Refusal`.

    A `continuous` or `discrete` stream is a decision of the tree search; a discrete one returns an iterable of all
    its outputs instead. A `transition` is evaluated but not searched over. `features` turns a continuous output into
    the point by which Voronoi sampling tells it from others; by default, its own `features` or else itself.
    """

    name: str
    domain: str
    certified: str
    sample: Callable[..., Any]
    kind: Literal["continuous", "discrete", "transition"] = "continuous"
    features: Callable[[Any], Array] = lambda output: getattr(output, "features", output)

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise InvalidRequest(f"stream {self.name}: unknown kind '{self.kind}'; valid choices: {', '.join(KINDS)}")
        if not self.outputs:
            raise InvalidRequest(f"stream {self.name}: `certified` has no variable of its own, so there is no output")

    @cached_property
    def needs(self) -> tuple[Atom, ...]:
        return _facts(Source(self.domain, f"domain of stream {self.name}"))

    @cached_property
    def gives(self) -> tuple[Atom, ...]:
        return _facts(Source(self.certified, f"certified facts of stream {self.name}"))

    @cached_property
    def inputs(self) -> tuple[str, ...]:
        return _variables(self.needs)

    @cached_property
    def outputs(self) -> tuple[str, ...]:
        return _variables((*self.needs, *self.gives))[len(self.inputs) :]


def _facts(source: Source) -> tuple[Atom, ...]:
    groups = [as_group(expression, "a fact") for expression in read(source)]
    return tuple(tuple(fold(as_word(item, "a name or variable").text) for item in group.items) for group in groups)


def _variables(facts: Sequence[Atom]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(word for fact in facts for word in fact[1:] if word.startswith("?")))
