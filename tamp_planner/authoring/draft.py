"""A YAML file to be written, the files that go beside it, and what its author should check."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tamp_planner.formats.document import dump_document
from tamp_planner.formats.files import write_text
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.pose import Pose, to_values


@dataclass
class Draft:
    path: Path
    data: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    companions: dict[Path, str] = field(default_factory=dict)

    def reference(self, file: Path) -> str:
        """How the draft names a file: relative, unless the two have no folder in common."""
        file, folder = file.resolve(), self.path.resolve().parent
        return os.path.relpath(file, folder) if len(Path(os.path.commonpath([file, folder])).parts) > 1 else str(file)

    def add_companion(self, ending: str, text: str) -> str:
        path = self.path.with_name(f"{self.path.stem}_{ending}")
        self.companions[path] = text
        return path.name

    def save(self, overwrite: bool = False) -> None:
        """The notes head the file as comments."""
        files = {**self.companions, self.path: dump_document(self.data, self.notes)}
        for path in files:
            if path.is_file() and not overwrite:
                raise InvalidRequest(f"{path} exists; give --force to replace it")
        for path, text in files.items():
            write_text(path, text)


def rounded(values: ArrayLike, digits: int = 9) -> Any:
    """Plain floats, without the noise of arithmetic."""
    return (np.round(np.asarray(values, float), digits) + 0.0).tolist()


def pose_values(pose: Pose) -> list[float]:
    values = list(rounded(to_values(pose)))
    return values if any(values[3:6]) else values[:3]
