"""The rows of a results table, and the suite files that list them."""

from __future__ import annotations

import fnmatch
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from tamp_planner.formats.document import load_document
from tamp_planner.formats.node import Node
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.names import fold, resolve

_LAYOUT = re.compile(r"(.+_\d+)_\d+")
_COUNTS = ("runs", "workers")
_SECONDS = ("time_limit", "improve_time")
_ROW_KEYS = ("families", "algorithms", "label", "settings", *_COUNTS, *_SECONDS)


@dataclass(frozen=True)
class Row:
    """One family and size, planned in one way. Its runs take the layouts in turn, with a new seed for each round."""

    family: str
    tasks: tuple[Path, ...]
    algorithm: str = "auto"
    label: str = ""
    settings: Mapping[str, object] = field(default_factory=dict)
    runs: int = 30
    workers: int = 1
    time_limit: float = 100.0
    improve_time: float = 0.0

    @property
    def method(self) -> str:
        """The algorithm, with whatever tells this row from its others."""
        details = [self.label] if self.label else [f"{name}={value}" for name, value in self.settings.items()]
        details += [f"{self.workers} workers"] * (self.workers > 1)
        details += [f"improving {self.improve_time:g} s"] * (self.improve_time > 0)
        return ", ".join([self.algorithm, *details])


class Families:
    """The task files of a folder. `FAMILY_SIZE_LAYOUT.yaml` belongs to `FAMILY_SIZE`; any other is its own family."""

    def __init__(self, folder: Path):
        self._tasks: dict[str, list[Path]] = {}
        for path in sorted(folder.glob("*.yaml"), key=lambda path: _in_natural_order(path.stem)):
            layout = _LAYOUT.fullmatch(path.stem)
            self._tasks.setdefault(layout[1] if layout else path.stem, []).append(path)
        if not self._tasks:
            raise InvalidRequest(f"there is no task file (*.yaml) in {folder}")

    def rows(self, patterns: Iterable[str], algorithms: Sequence[str], where: str = "", **fields: Any) -> list[Row]:
        families = dict.fromkeys(family for pattern in patterns for family in self.matching(pattern, where))
        return [
            Row(name, tuple(self._tasks[name]), algorithm, **fields) for name in families for algorithm in algorithms
        ]

    def matching(self, pattern: str, where: str = "") -> list[str]:
        """`kitchen_3` is one family, `kitchen` is every size of it, and `*` stands for any text."""
        patterns = (fold(pattern), f"{fold(pattern)}_[0-9]*")
        found = [name for name in self._tasks if any(fnmatch.fnmatchcase(fold(name), one) for one in patterns)]
        return found or [resolve(pattern, self._tasks, "family", where)]


def load_suite(path: Path, families: Families) -> list[Row]:
    """A key at the top of the file holds for every entry of `rows` that does not give it."""
    fields = load_document(path).fields(("about", "rows", *_ROW_KEYS))
    rows = []
    for entry in fields["rows"].items() if "rows" in fields else [Node(None, str(path), 1)]:
        given = fields | entry.fields(_ROW_KEYS)
        patterns, algorithms = (
            [item.text() for item in given[key].one_or_more()] if key in given else [default]
            for key, default in (("families", "*"), ("algorithms", "auto"))
        )
        rows += families.rows(patterns, algorithms, entry.key_where, **_row_fields(given))
    return rows


def about_suite(path: Path) -> str:
    about = load_document(path).get("about")
    return about.text() if about.value else ""


def changed(row: Row, settings: Mapping[str, object], **fields: Any) -> Row:
    """The row with more settings, and with each of the fields that is not None."""
    label = row.label and ", ".join([row.label, *(f"{name}={value}" for name, value in settings.items())])
    given = {name: value for name, value in fields.items() if value is not None}
    return replace(row, settings={**row.settings, **settings}, label=label, **given)


def _row_fields(given: Mapping[str, Node]) -> dict[str, Any]:
    fields: dict[str, Any] = {key: max(1, round(given[key].positive())) for key in _COUNTS if key in given}
    fields |= {key: given[key].number() for key in _SECONDS if key in given}
    if "label" in given:
        fields["label"] = given["label"].text()
    if "settings" in given:
        fields["settings"] = {name: node.text() for name, node in given["settings"].entries().items()}
    return fields


def _in_natural_order(name: str) -> list[object]:
    return [int(word) if index % 2 else word for index, word in enumerate(re.split(r"([0-9]+)", name))]
