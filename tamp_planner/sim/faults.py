"""Things that can be made to go wrong in the simulator."""

from __future__ import annotations

from typing import Annotated, Literal

import yaml
from pydantic import BaseModel, ConfigDict, Field, FiniteFloat, ValidationError, model_validator

from tamp_planner.model.errors import InvalidRequest

Length = Annotated[float, Field(gt=0, le=100)]
_NEEDED = {"move_object": ("object", "pose"), "obstacle": ("object", "pose", "box")}


class Fault(BaseModel):
    """A fault strikes at its first chance once an arm or the base has moved for `after` more seconds."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    kind: Literal["missed_grasp", "drop", "move_object", "obstacle", "jam", "lag", "reject", "abort", "hang", "silence"]
    after: FiniteFloat = Field(default=0.0, ge=0)
    times: int = Field(default=1, ge=1)  # of a missed grasp, a drop or a controller's fault
    controller: str | None = None  # None: the first that has a chance
    object: str | None = None
    pose: tuple[FiniteFloat, ...] | None = None
    box: tuple[Length, Length, Length] | None = None
    duration: float = Field(default=2.0, gt=0)  # of silence; may be .inf
    delay: float = Field(default=0.1, ge=0, le=2)  # of a base's lag

    @model_validator(mode="after")
    def _complete(self) -> Fault:
        if missing := [name for name in _NEEDED.get(self.kind, ()) if getattr(self, name) is None]:
            raise ValueError(f"{self.kind} needs {' and '.join(missing)}")
        if self.pose is not None and len(self.pose) not in (3, 6, 7):
            raise ValueError(f"a pose has 3, 6 or 7 numbers, not {len(self.pose)}")
        return self


def parse_fault(text: str) -> Fault:
    """From YAML such as `{kind: drop, after: 12}`, or a kind alone."""
    try:
        data = yaml.safe_load(text)
        return Fault.model_validate({"kind": data} if isinstance(data, str) else data)
    except yaml.YAMLError as error:
        raise InvalidRequest(f"fault {text!r} is not YAML: {' '.join(str(error).split())}") from None
    except ValidationError as error:
        first = error.errors()[0]
        field = ".".join(map(str, first["loc"]))
        raise InvalidRequest(f"fault {text!r}: {field + ': ' if field else ''}{first['msg']}") from None
