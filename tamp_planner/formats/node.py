"""A value of a YAML or JSON document that knows its line. Scalars stay text until a reader says what it wants."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, cast

from tamp_planner.formats import limits
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.names import fold, resolve
from tamp_planner.model.pose import Pose, Vector, from_values

_NUMBER = re.compile(r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
_DECIMAL_COMMA = re.compile(r"[-+]?[0-9]*,[0-9]+")
_FLAGS = {"true": True, "yes": True, "on": True, "1": True, "false": False, "no": False, "off": False, "0": False}
COMMA_ADVICE = "write decimals with a point, not a comma"
MILLIMETRE_ADVICE = "looks like millimetres; give metres"
_FARTHEST, _HIGHEST = 1000.0, 50.0


def entries_of(fields: Mapping[str, Node], key: str) -> dict[str, Node]:
    """The entries of a field that may be left out."""
    return fields[key].entries() if key in fields else {}


def parse_number(text: str, where: object) -> float:
    if _NUMBER.fullmatch(text := text.strip().replace("\N{MINUS SIGN}", "-")):
        if abs(value := float(text)) <= limits.MAGNITUDE:
            return value
        raise InvalidRequest(f"{where}: {text[:40]} is too large: the limit is {limits.MAGNITUDE:,.0f}")
    advice = f": {COMMA_ADVICE}" if _DECIMAL_COMMA.fullmatch(text) else ""
    raise InvalidRequest(f"{where}: expected a finite number, not '{text[:40]}'{advice}")


def looks_like_millimetres(size: list[float]) -> bool:
    """Long walls and wide floors are real, but they are thin."""
    return min(size) >= 10 or (max(size) > 250 and min(size) >= 1)


@dataclass(slots=True, eq=False)
class Node:
    value: str | list[Node] | dict[str, Node] | None
    origin: str
    line: int
    label: str = ""  # the nearest key
    key_line: int = 0
    glued: bool = False  # digits straight after "digit,": perhaps the second half of a decimal comma

    @property
    def where(self) -> str:
        return f"{self.origin}:{self.line}" + (f": {self.label}" if self.label else "")

    @property
    def key_where(self) -> str:
        return f"{self.origin}:{self.key_line or self.line}"

    def error(self, problem: str) -> InvalidRequest:
        return InvalidRequest(f"{self.where}: {problem}")

    def entries(self) -> dict[str, Node]:
        """A mapping whose keys are the user's own names. Nothing at all is an empty mapping."""
        if self.value is None:
            return {}
        if not isinstance(self.value, dict):
            raise self._expected("`key: value` pairs")
        return self.value

    def named(self, choices: Collection[str], kind: str) -> dict[str, Node]:
        """A mapping whose keys are among `choices`, respelt as they are there."""
        return {
            key if key in choices else resolve(key, choices, kind, node.key_where): node
            for key, node in self.entries().items()
        }

    def fields(self, keys: Collection[str], required: Iterable[str] = ()) -> dict[str, Node]:
        """A mapping with fixed keys. A key with no value counts as left out."""
        for key, node in self.entries().items():
            if node.glued:
                raise InvalidRequest(f"{node.key_where}: stray ',{key}': {COMMA_ADVICE}")
        found = {key: node for key, node in self.named(keys, "key").items() if node.value is not None}
        for key in required:
            if key not in found:
                raise self.error(f"`{key}` is missing")
        return found

    def record(self, schema: Mapping[str, Any]) -> dict[str, Node]:
        """A mapping with the keys of a JSON Schema."""
        return self.fields(schema["properties"], schema["required"])

    def get(self, key: str) -> Node:
        """One entry of another tool's mapping, whose other keys are not ours to judge. It is empty if absent."""
        found = (node for name, node in self.entries().items() if fold(name) == fold(key))
        return next(found, None) or Node(None, self.origin, self.line, key)

    def items(self) -> list[Node]:
        if self.value is None:
            return []
        if not isinstance(self.value, list):
            raise self._expected("a list")
        return self.value

    def one_or_more(self) -> list[Node]:
        return [self] if isinstance(self.value, str) else self.items()

    def text(self) -> str:
        if not isinstance(self.value, str):
            raise self._expected("text")
        return self.value

    def choice(self, choices: Iterable[str], kind: str) -> str:
        return resolve(self.text().strip(), choices, kind, f"{self.origin}:{self.line}")

    def flag(self) -> bool:
        if not isinstance(self.value, str) or self.value.lower() not in _FLAGS:
            raise self._expected("true or false")
        return _FLAGS[self.value.lower()]

    def number(self) -> float:
        if not isinstance(self.value, str):
            raise self._expected("a number")
        return parse_number(self.value, self.where)

    def positive(self) -> float:
        if (value := self.number()) <= 0:
            raise self.error(f"must be above 0, not {value:g}")
        return value

    def numbers(self, *counts: int) -> list[float]:
        """A list of numbers, with one of these lengths."""
        wanted = " or ".join(map(str, counts))
        if not isinstance(self.value, list):
            raise self._expected(f"a list of {wanted} numbers")
        glued = sum(item.glued for item in self.value)
        if len(self.value) - glued in counts and glued and self._has_decimal_commas():
            raise self.error(f"{COMMA_ADVICE}, and put a space after each comma between numbers")
        if len(self.value) not in counts:
            advice = f": {COMMA_ADVICE}" if glued and len(self.value) > min(counts) else ""
            raise self.error(f"expected {wanted} numbers, not {len(self.value)}{advice}")
        return [item.number() for item in self.value]

    def vector(self) -> Vector:
        return cast(Vector, tuple(self.numbers(3)))

    def direction(self) -> Vector:
        x, y, z = self.numbers(3)
        if (length := math.hypot(x, y, z)) < 1e-9:
            raise self.error("a direction cannot be zero")
        return x / length, y / length, z / length

    def pose(self) -> Pose:
        values = self.numbers(3, 6, 7)
        if max(map(abs, values[:2])) > _FARTHEST or abs(values[2]) > _HIGHEST:
            raise self.error(f"this position {MILLIMETRE_ADVICE}")
        if len(values) == 6 and max(map(abs, values[3:])) > 2 * math.pi + 0.01:
            raise self.error("these angles look like degrees; give radians")
        return from_values(values)

    def _has_decimal_commas(self) -> bool:
        """In [0,5, 1,2, 0,7] the count comes out right for a pose, so only the pairing gives it away."""
        items = self.items()
        in_threes = any(one.glued and following.glued for one, following in itertools.pairwise(items))
        return not in_threes and not any("." in str(item.value) for item in items)

    def _expected(self, wanted: str) -> InvalidRequest:
        kinds = {list: "a list", dict: "a mapping", type(None): "nothing"}
        return self.error(f"expected {wanted}, not {kinds.get(type(self.value)) or repr(str(self.value)[:40])}")
