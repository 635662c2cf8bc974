"""One planning run of a benchmark, and what is recorded of it."""

from __future__ import annotations

import hashlib
import json
import time
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from tamp_planner.bench.rows import Row
from tamp_planner.checking.validation import validate
from tamp_planner.formats.files import read_bytes
from tamp_planner.model.plan import Plan, path_length
from tamp_planner.model.robot import BASE_JOINTS
from tamp_planner.model.task import Task

INVALID_PLAN = "invalid_plan"


@dataclass(frozen=True, eq=False)
class Run:
    row: Row
    task: Path
    seed: int

    @cached_property
    def key(self) -> str:
        """A name that changes with the task's text and with everything that is asked of the planner."""
        row = self.row
        asked = [sorted(row.settings.items()), row.workers, float(row.time_limit), float(row.improve_time)]
        digest = hashlib.sha256(read_bytes(self.task) + json.dumps(asked).encode()).hexdigest()[:8]
        return f"{self.task.stem}-{row.algorithm}-{self.seed}-{digest}"


@dataclass
class Record:
    """`outcome` is the plan's status, or `invalid_plan`. `verdicts` has each outside checker's complaint, or ""."""

    key: str
    outcome: str
    message: str = ""
    planning_time: float = 0.0
    cost: float = 0.0
    steps: int = 0
    base_path: float = 0.0
    duration: float = 0.0
    algorithm: str = ""
    costs: list[tuple[float, float]] = field(default_factory=list)  # the time and cost of each better plan
    yardstick: float = 0.0
    verdicts: dict[str, str] = field(default_factory=dict)
    figures: dict[str, float] = field(default_factory=dict)  # a suite's own measurements

    @property
    def failure(self) -> str | None:
        if self.outcome != "success":
            return self.outcome
        return "refused by the outside checker" if any(self.verdicts.values()) else None


def runs_of(row: Row) -> list[Run]:
    return [Run(row, row.tasks[number % len(row.tasks)], number // len(row.tasks)) for number in range(row.runs)]


def in_rounds(rows: Iterable[Row]) -> list[Run]:
    """Every row's first run, then every row's second: a change in the machine's load then touches all rows alike."""
    numbered = sorted((pair for row in rows for pair in enumerate(runs_of(row))), key=lambda pair: pair[0])
    return list({run.key: run for _, run in numbered}.values())


def perform(task: Task, row: Row, seed: int, key: str) -> tuple[Record, Plan]:
    """Plan on warm kernels, then validate the plan afresh, outside its planning time."""
    from tamp_planner.planners import planning  # slow to import, and of no use for listing suites or old results

    costs: list[tuple[float, float]] = []

    def note(phase: str, cost: float | None) -> None:
        if cost is not None and (not costs or cost != costs[-1][1]):
            costs.append((time.perf_counter() - began, cost))

    planning.warm_up(task.robot, row.algorithm)
    began = time.perf_counter()
    plan = planning.plan(
        task, row.algorithm, seed, row.time_limit, row.improve_time, row.workers, row.settings, progress=note
    )
    record = Record(key, plan.status.label, plan.message, plan.planning_time, algorithm=plan.algorithm)
    if plan.succeeded:
        record.cost, record.steps, record.duration, record.costs = plan.cost, len(plan.steps), plan.duration, costs
        record.base_path = base_path_length(plan)
        if not (verdict := validate(task, plan)):
            record.outcome, record.message = INVALID_PLAN, verdict.message
    return record, plan


def base_path_length(plan: Plan) -> float:
    """Metres that the base drives."""
    moves = (move for step in plan.steps for move in step.moves)
    return sum(
        path_length(move.positions[:, [move.joints.index(joint) for joint in BASE_JOINTS[:2] if joint in move.joints]])
        for move in moves
    )
