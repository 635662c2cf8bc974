"""The `closed_loop` suite: each task executed twice in physics, with perfect sensors and with poor ones."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from contextlib import closing
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from tamp_planner.bench.request import Report, Request, markdown_table
from tamp_planner.checking.validation import fault_in_steps
from tamp_planner.execution.executor import Execution
from tamp_planner.execution.settings import Settings
from tamp_planner.formats.task_file import load_task
from tamp_planner.model.plan import Plan
from tamp_planner.model.task import Task
from tamp_planner.planners.planning import plan
from tamp_planner.sim.direct import DirectRobot
from tamp_planner.sim.sensors import Sensors
from tamp_planner.sim.simulator import Simulator
from tamp_planner.skills.domain import with_movables

POOR = Sensors(jitter=0.005, period=0.1, dropouts=0.1, dropout_time=1.5, field_of_view=1.0, drift=0.01)
MOST_OBJECTS = 20  # beyond that, a run takes minutes
TIME_LIMIT = 30.0


@dataclass(frozen=True)
class RunResult:
    reached: bool  # by the simulator's true poses
    message: str
    seconds: float  # simulated
    stops: int
    replans: int


def run(request: Request) -> Report:
    """The first layout of every family."""
    logging.getLogger("tamp_planner.execution").setLevel(logging.ERROR)
    paths = sorted(request.task_folder.glob("*_1.yaml"))
    trials: list[tuple[str, int, RunResult, RunResult]] = []
    with request.progress("Executing", len(paths)) as show:
        for number, path in enumerate(paths, 1):
            for seed in range(request.runs or 1):
                trials += [(path.stem, seed, *pair)] if (pair := trial(path, seed)) else []
            show(path.stem, number)
    return _report(trials)


def trial(path: Path, seed: int, sensors: Sensors = POOR) -> tuple[RunResult, RunResult] | None:
    """One plan's clean run and its noisy one. None if the task is too large."""
    task = with_movables(load_task(path))
    if len(task.scene.bodies) > MOST_OBJECTS:
        return None
    first = plan(task, seed=seed, time_limit=TIME_LIMIT)
    return execute(task, first, Sensors()), execute(task, first, replace(sensors, seed=seed))


def execute(task: Task, first: Plan, sensors: Sensors) -> RunResult:
    with closing(Simulator(task, sensors)) as simulator:
        robot = DirectRobot(simulator)
        replan = lambda now: plan(now, seed=first.seed, time_limit=TIME_LIMIT)  # noqa: E731
        outcome = Execution(task, robot, robot, robot, Settings(speed=1.0), replan).run(first)
        unmet = fault_in_steps(replace(simulator.truth(), facts=outcome.task.facts), [])
        message = outcome.message or (f"in truth, {unmet.message}" if unmet else "")
        return RunResult(not message, message, simulator.time, len(outcome.faults), outcome.replans)


def _report(trials: Sequence[tuple[str, int, RunResult, RunResult]]) -> Report:
    def row(name: str, pairs: Sequence[tuple[RunResult, RunResult]]) -> list[object]:
        both = [(clean.seconds, noisy.seconds) for clean, noisy in pairs if clean.reached and noisy.reached]
        ratios = [noisy / clean for clean, noisy in both]
        reached = [f"{sum(pair[column].reached for pair in pairs)}/{len(pairs)}" for column in (0, 1)]
        times = [f"{sum(ratios) / len(ratios):.2f}", f"{max(ratios):.2f}"] if ratios else ["-", "-"]
        return [name, *reached, *times, *(sum(getattr(n, count) for _, n in pairs) for count in ("stops", "replans"))]

    names = dict.fromkeys(name for name, *_ in trials)
    rows = [row(name, [each[2:] for each in trials if each[0] == name]) for name in names]
    header = ["task", "clean: reached", "noisy: reached", "time ratio: mean", "worst", "stops", "replans"]
    table = markdown_table(header, [*rows, row("all", [each[2:] for each in trials])])
    failures = [f"- {name}, seed {seed}: {run.message}" for name, seed, *runs in trials for run in runs if run.message]
    data = [{"task": name, "seed": seed, "clean": asdict(a), "noisy": asdict(b)} for name, seed, a, b in trials]
    return Report("\n".join([table, "", *failures]).strip(), {"trials": data})
