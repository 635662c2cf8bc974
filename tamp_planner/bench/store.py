"""A benchmark's folder: each run's record and plan, saved as soon as they exist."""

from __future__ import annotations

import json
from dataclasses import asdict
from pathlib import Path

from tamp_planner.bench.runs import Record
from tamp_planner.formats.plan_file import save_plan
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.plan import Plan

JOURNAL = "runs.jsonl"


class Store:
    """`runs.jsonl` only grows. The last line with a key counts, and a line that a crash cut short is passed over."""

    def __init__(self, folder: Path):
        self.folder, self._journal = folder, folder / JOURNAL
        self.records: dict[str, Record] = {}
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self._journal.touch()
            lines = self._journal.read_bytes().splitlines()
        except OSError as error:
            raise InvalidRequest(f"cannot keep results in {folder}: {str(error.strerror).lower()}") from None
        for line in lines:
            try:
                record = Record(**json.loads(line))
            except (ValueError, TypeError):
                continue
            self.records[record.key] = record

    def plan_path(self, key: str) -> Path:
        return self.folder / "plans" / f"{key}.json"

    def add(self, record: Record, plan: Plan | None = None) -> None:
        if plan:
            save_plan(plan, self.plan_path(record.key))
        with self._journal.open("a", encoding="utf-8") as journal:
            journal.write("\n" + json.dumps(asdict(record)))
        self.records[record.key] = record
