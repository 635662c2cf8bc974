"""The plan file, in JSON. Reading checks its shape only: whether the plan is sound is for `validate` to say."""

from __future__ import annotations

import json
import math
import re
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from tamp_planner.formats import limits
from tamp_planner.formats.files import PathLike, read_text, tidy, write_text
from tamp_planner.model.errors import InvalidRequest, Status
from tamp_planner.model.names import fold, resolve
from tamp_planner.model.plan import Attach, Detach, GripperMove, Margin, Move, Plan, Segment, Step
from tamp_planner.model.pose import Array

FORMAT = 1
_SEGMENT_KEYS = {
    "move": ("joints", "times", "positions", "velocities"),
    "gripper": ("joints", "positions"),
    "attach": ("object", "link"),
    "detach": ("object",),
}
_STRUCTURE = re.compile(r'"((?:[^"\\]|\\.)*)"\s*(:?)|[{}]')
_BARE_POINT = re.compile(r'"(?:[^"\\]|\\.)*"|(?<![0-9])\.')
_TEXTS = ("message", "robot", "algorithm")
_NUMBERS = ("planning_time", "cost")
_KEYS = ("format", "status", *_TEXTS, "seed", *_NUMBERS, "start", "steps", "objects", "margin")
_MARGIN_KEYS = ("distance", "step", "part", "obstacle")


def load_plan(path: PathLike) -> Plan:
    return plan_from_text(read_text(path, limits.PLAN_BYTES), str(path))


def save_plan(plan: Plan, path: PathLike) -> None:
    """The file is written whole or not at all."""
    write_text(path, plan_to_text(plan))


def plan_to_text(plan: Plan) -> str:
    """JSON with one step on each line."""
    head = plan_to_dict(plan)
    steps = ",".join("\n  " + json.dumps(step, ensure_ascii=False) for step in head.pop("steps"))
    return f'{json.dumps(head, ensure_ascii=False)[:-1]},\n "steps": [{steps}]}}\n'


def plan_to_dict(plan: Plan) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "status": plan.status.label,
        **{key: getattr(plan, key) for key in _TEXTS},
        "seed": int(plan.seed),
        **{key: float(getattr(plan, key)) for key in _NUMBERS},
        **({"objects": list(plan.objects)} if plan.objects else {}),
        **({"margin": asdict(plan.margin)} if plan.margin else {}),
        "start": {joint: float(value) for joint, value in plan.start.items() if math.isfinite(value)},
        "steps": [
            {"action": step.action, "args": list(step.args), "segments": list(map(_segment_to_dict, step.segments))}
            for step in plan.steps
        ],
    }


def plan_from_text(text: str, origin: str = "plan") -> Plan:
    limits.check(len(text), limits.PLAN_BYTES, "characters", origin)
    limits.check(text.count("{"), limits.VALUES, "steps and segments", origin)
    limits.check(text.count("[") + text.count('"'), limits.PLAN_LISTS, "lists and names", origin)
    text = tidy(text)
    try:
        return _plan(_Value(_decoded(text), origin))
    except _KeyFault as fault:
        line = _line_of(text, fault.key, fault.repeated)
        raise InvalidRequest(f"{origin}:{line}: {str(fault).removeprefix(f'{origin}: ')}") from None
    except json.JSONDecodeError as error:
        raise InvalidRequest(f"{origin}:{error.lineno}: not valid JSON: {error.msg} (column {error.colno})") from None
    except RecursionError:
        raise InvalidRequest(f"{origin}: too many levels of nesting for a plan") from None
    except ValueError:
        raise InvalidRequest(f"{origin}: a number has too many digits") from None


def plan_from_dict(data: Any, origin: str = "plan") -> Plan:
    return _plan(_Value(data, origin))


class _KeyFault(InvalidRequest):
    """A misspelt or repeated key, whose line is looked up afterwards."""

    def __init__(self, message: str, key: str, repeated: bool):
        super().__init__(message)
        self.key, self.repeated = key, repeated


def _decoded(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        if not text.startswith((".", "-."), error.pos):
            raise
    mended = _BARE_POINT.sub(lambda found: "0." if found[0] == "." else found[0], text)  # .5, typed by hand
    return json.loads(mended, object_pairs_hook=_without_repeats)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    seen = set()
    for key, _ in pairs:
        if fold(key) in seen:
            raise _KeyFault(f"the key '{key}' is repeated", key, repeated=True)
        seen.add(fold(key))
    return dict(pairs)


def _line_of(text: str, key: str, repeated: bool) -> int:
    """The line on which the key first stands, or first stands for the second time in one object."""
    seen = [False]
    for token in _STRUCTURE.finditer(text):
        if token[0] == "{":
            seen.append(False)
        elif token[0] == "}":
            seen.pop()
        elif token[2] and fold(token[1]) == fold(key):
            if seen[-1] or not repeated:
                return text.count("\n", 0, token.start()) + 1
            seen[-1] = True
    return 1


def _plan(root: _Value) -> Plan:
    data, origin = root.data, root.where
    if isinstance(data, dict) and data.get("format", FORMAT) not in (FORMAT, str(FORMAT)):
        raise root.error(f"this is plan format {str(data['format'])[:20]}; this version reads format {FORMAT}")
    fields = root.fields(_KEYS, ("status",))
    label = resolve(fields["status"].text().strip(), (status.label for status in Status), "status", origin)
    given: dict[str, Any] = {key: fields[key].text() for key in _TEXTS if key in fields}
    given |= {key: float(fields[key].array()) for key in _NUMBERS if key in fields}
    if "seed" in fields:
        given["seed"] = fields["seed"].of_type(int, "a whole number")
    if "start" in fields:
        given["start"] = {joint: float(value.array()) for joint, value in fields["start"].entries().items()}
    if "steps" in fields:
        given["steps"] = tuple(map(_step, fields["steps"].items()))
    if "objects" in fields:
        given["objects"] = fields["objects"].texts()
    if "margin" in fields:
        given["margin"] = _margin(fields["margin"])
    return Plan(Status[label.upper()], **given)


def _margin(value: _Value) -> Margin:
    distance, step, part, obstacle = map(value.fields(_MARGIN_KEYS, _MARGIN_KEYS).__getitem__, _MARGIN_KEYS)
    return Margin(float(distance.array()), step.of_type(int, "a whole number"), part.text(), obstacle.text())


def _segment_to_dict(segment: Segment) -> dict[str, Any]:
    match segment:
        case Move():
            arrays = {key: np.asarray(getattr(segment, key)).tolist() for key in ("times", "positions", "velocities")}
            return {"kind": "move", "joints": list(segment.joints), **arrays}
        case GripperMove():
            return {"kind": "gripper", "joints": list(segment.joints), "positions": [*map(float, segment.positions)]}
        case Attach():
            return {"kind": "attach", "object": segment.body, "link": segment.link}
        case Detach():
            return {"kind": "detach", "object": segment.body}


def _step(value: _Value) -> Step:
    fields = value.fields(("action", "args", "segments"), ("action",))
    segments = tuple(map(_segment, fields["segments"].items())) if "segments" in fields else ()
    return Step(fields["action"].text(), fields["args"].texts() if "args" in fields else (), segments)


def _segment(value: _Value) -> Segment:
    every_key = ("kind", *(key for keys in _SEGMENT_KEYS.values() for key in keys))
    kind = resolve(value.fields(every_key, ("kind",))["kind"].text(), _SEGMENT_KEYS, "kind", value.where)
    fields = value.fields(("kind", *_SEGMENT_KEYS[kind]), _SEGMENT_KEYS[kind])
    if kind == "attach":
        return Attach(fields["object"].text(), fields["link"].text())
    if kind == "detach":
        return Detach(fields["object"].text())
    joints = fields["joints"].texts()
    if not joints or len(set(map(fold, joints))) < len(joints):
        raise fields["joints"].error("name at least one joint, and each only once")
    if kind == "gripper":
        return GripperMove(joints, tuple(fields["positions"].array(len(joints)).tolist()))
    if not (points := len(fields["times"].of_type(list, "a list"))):
        raise fields["times"].error("a move needs at least one point")
    positions, velocities = (fields[key].array(points, len(joints)) for key in ("positions", "velocities"))
    return Move(joints, fields["times"].array(points), positions, velocities)


@dataclass(frozen=True)
class _Value:
    """A JSON value and the way to it. Plans are too long for a node on each number, and often are one line."""

    data: Any
    where: str

    def error(self, problem: str) -> InvalidRequest:
        return InvalidRequest(f"{self.where}: {problem}")

    def of_type(self, kind: type, wanted: str) -> Any:
        if not isinstance(self.data, kind):
            raise self.error(f"expected {wanted}")
        return self.data

    def text(self) -> str:
        return str(self.of_type(str, "text"))

    def texts(self) -> tuple[str, ...]:
        return tuple(item.text() for item in self.items())

    def items(self) -> list[_Value]:
        limits.check(len(self.of_type(list, "a list")), limits.VALUES, "values", self.where)
        return [_Value(item, f"{self.where} {number}") for number, item in enumerate(self.data, 1)]

    def entries(self) -> dict[str, _Value]:
        return {key: _Value(item, f"{self.where}: {key}") for key, item in self.of_type(dict, "a JSON object").items()}

    def fields(self, keys: tuple[str, ...], required: tuple[str, ...]) -> dict[str, _Value]:
        found = {}
        for key, value in self.entries().items():
            try:
                found[key if key in keys else resolve(str(key), keys, "key", self.where)] = value
            except InvalidRequest as error:
                raise _KeyFault(str(error), key, repeated=False) from None
        for key in required:
            if key not in found:
                raise self.error(f"`{key}` is missing")
        return found

    def array(self, *shape: int) -> Array:
        try:
            array = np.array(self.data, dtype=float)
        except (TypeError, ValueError, OverflowError):
            array = np.array(math.nan)
        if array.shape != shape or not np.all(np.abs(array) <= limits.MAGNITUDE):
            wanted = f"{' rows of '.join(map(str, shape))} finite numbers" if shape else "a finite number"
            raise self.error(f"expected {wanted}")
        return array
