"""The `measured` suite: planning in scenes with a camera's errors."""

from __future__ import annotations

import statistics
import time
from dataclasses import asdict
from pathlib import Path

import yaml

from tamp_planner.bench.noise import measured
from tamp_planner.bench.request import Report, Request, markdown_table
from tamp_planner.bench.rows import Families, changed
from tamp_planner.bench.runs import Record, Run, in_rounds, perform
from tamp_planner.bench.session import complaint
from tamp_planner.formats.files import read_text, write_text
from tamp_planner.formats.plan_file import save_plan
from tamp_planner.formats.task_file import load_task
from tamp_planner.model.pose import to_values
from tamp_planner.model.task import Task
from tamp_planner.settling import settle

METRES, DEGREES = 0.008, 3.0
FAMILIES = (
    *("kitchen", "nonmonotonic", "blocktower", "rt_*", "transport", "regrasp", "packing", "pddlstream_*"),
    *("hsr_clearing", "hsr_sorting", "hsr_delivery", "pr2_pickplace", "pr2_sorting", "pr2_clutter_3", "pr2_clutter_5"),
    *("pr2_shelf", "weighed_*"),
)


def run(request: Request) -> Report:
    """Each run has errors of its own. With `--check`, the checker is given the settled scene as a task file."""
    patterns = request.families or (["*"] if request.tasks else FAMILIES)
    rows = Families(request.task_folder).rows(patterns, ["auto"])
    rows = [changed(row, {}, runs=request.runs, time_limit=request.time_limit) for row in rows]
    runs, deadline = in_rounds(rows), time.monotonic() + request.stop_after
    records: dict[str, list[Record]] = {}
    with request.progress("Loading the kernels", len(runs)) as show:
        for number, one in enumerate(runs):
            if time.monotonic() > deadline:
                break
            record = _perform(one, request)
            records.setdefault(one.row.family, []).append(record)
            show(f"{one.task.stem}: {record.outcome} in {record.planning_time:.2f} s", number + 1)
    return _report(records)


def _perform(one: Run, request: Request) -> Record:
    seed = one.seed * len(one.row.tasks) + one.row.tasks.index(one.task)
    task, key = measured(load_task(one.task), METRES, DEGREES, seed), f"{one.task.stem}-{seed}"
    record, plan = perform(task, one.row, one.seed, key)
    if request.check and not record.failure:
        task_path, plan_path = (request.out / "plans" / f"{key}{ending}" for ending in (".yaml", ".json"))
        task_path.parent.mkdir(parents=True, exist_ok=True)
        write_text(task_path, _as_text(one.task, settle(task).task))
        save_plan(plan, plan_path)
        record.verdicts[request.check] = complaint(request.check, task_path, plan_path)
    return record


def _as_text(original: Path, task: Task) -> str:
    """The task file with the task's poses in place of its own."""
    data, scene = yaml.safe_load(read_text(original)), task.scene
    for name, entry in data.get("objects", {}).items():
        entry["pose"] = to_values(scene.bodies[str(name)].pose)
        for shape in (entry, *entry.get("shapes", ())):
            shape.update({"mesh": str(original.resolve().parent / shape["mesh"])} if "mesh" in shape else {})
    for name, entry in data.get("regions", {}).items():
        entry["pose"] = to_values(scene.regions[str(name)].pose)
    data.update({"poses": {name: to_values(pose) for name, pose in scene.poses.items()}} if scene.poses else {})
    data.update({key: str(original.resolve().parent / data[key]) for key in ("domain", "problem") if key in data})
    return yaml.safe_dump(data, sort_keys=False, default_flow_style=None)


def _report(records: dict[str, list[Record]]) -> Report:
    everything = [record for some in records.values() for record in some]
    rows = [
        (
            family,
            f"{sum(not record.failure for record in some)}/{len(some)}",
            f"{statistics.median(record.planning_time for record in some):.2f}",
            f"{max(record.planning_time for record in some):.2f}",
        )
        for family, some in {**records, "all": everything}.items()
        if some
    ]
    failed = (record for record in everything if record.failure)
    failures = [f"- {one.key}: {one.failure}: {' '.join(one.verdicts.values()) or one.message}" for one in failed]
    text = "\n".join([markdown_table(("Family", "Solved", "Median (s)", "Slowest (s)"), rows), "", *failures])
    return Report(text.rstrip(), {family: list(map(asdict, some)) for family, some in records.items()})
