"""MotionBenchMaker's motion problems for the Panda, read from the user's own copy."""

from __future__ import annotations

import math
import re
import statistics
import tarfile
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from tamp_planner.authoring.moveit_problem import import_moveit
from tamp_planner.bench.motion_search import arm_ends, search_seconds
from tamp_planner.bench.peer_worlds import BulletWorld, ompl_search, require
from tamp_planner.bench.request import Report, Request, markdown_table
from tamp_planner.bench.rows import Row
from tamp_planner.bench.runs import Record, perform
from tamp_planner.bench.store import Store
from tamp_planner.bench.yardstick import machine, yardstick
from tamp_planner.formats.document import parse_document
from tamp_planner.formats.files import decode, read_text
from tamp_planner.formats.robot_file import load_robot
from tamp_planner.formats.task_file import task_from_dict
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.robot import Robot
from tamp_planner.model.task import Task

FINGERS = 0.065  # the problems hold the fingers here, wider than a real Panda's open
UPPER_LIMITS = {"panda_joint4": 0.0175, "panda_finger_joint1": FINGERS, "panda_finger_joint2": FINGERS}  # their model's
PEER_LIMIT = 1.0  # far above OMPL's median, which is all that is compared, and it keeps the suite to minutes
_FILE = re.compile(r"(?:.*/)?([^/]+)_panda/(scene|request)(\d+)\.yaml")
_HEADER = (
    "Scene",
    "Valid",
    "Solved",
    "Path (rad)",
    "Search (ms)",
    "Plan (ms)",
    f"OMPL in {PEER_LIMIT:g} s",
    "OMPL (ms)",
    "Ours is x",
)


class MotionProblem(NamedTuple):
    number: int
    family: str
    scene: str
    request: str

    def task(self) -> Task:
        documents = (parse_document(text, f"{self.family} {self.number}") for text in (self.scene, self.request))
        task = task_from_dict(import_moveit(next(documents), next(documents), "panda", Path("task.yaml")).data)
        robot = _wide_panda()
        return replace(task, robot=robot, start={**task.start, robot.arms[0].gripper.joints[0]: FINGERS})


def run(request: Request) -> Report:
    """`runs` takes only the first problems of each scene, and `families` only some scenes."""
    require("ompl")
    wanted = [
        problem
        for problem in _problems(request.data)
        if problem.number <= (request.runs or math.inf) and problem.family in (request.families or [problem.family])
    ]
    if not wanted:
        raise InvalidRequest(f"found no MotionBenchMaker problem in {request.data} for these options")
    row = Row("", (), time_limit=request.time_limit or 20.0, improve_time=request.improve_time or 0.0)
    keys = {problem: f"{problem.family}-{problem.number}-{row.time_limit:g}-{row.improve_time:g}" for problem in wanted}
    store, deadline, measure = Store(request.out), time.monotonic() + request.stop_after, yardstick()
    with request.progress("Loading the kernels", len(wanted)) as show:
        for count, (problem, key) in enumerate(keys.items()):
            if (request.fresh or key not in store.records) and time.monotonic() < deadline:
                show(f"{problem.family} {problem.number}", count)
                store.add(replace(_measured(problem.task(), row, key), yardstick=measure))
    groups: dict[str, list[Record]] = defaultdict(list)
    for problem, key in keys.items():
        groups[problem.family] += [store.records[key]] if key in store.records else []
    return _report({**groups, "all": [record for records in groups.values() for record in records]}, len(wanted))


def _measured(task: Task, row: Row, key: str) -> Record:
    """A problem is valid if PyBullet finds both its ends free, or if we solve it."""
    record, _ = perform(task, row, 0, key)
    with BulletWorld(task) as bullet:
        if not record.failure or all(map(bullet.is_free, arm_ends(task))):
            ours = math.inf if record.failure else search_seconds(task, 0, row.time_limit)
            theirs, _ = ompl_search(task.robot, bullet.is_free, arm_ends(task), PEER_LIMIT)
            record.figures = {"search": ours, "ompl": theirs}
    return record


def _report(groups: dict[str, list[Record]], wanted: int) -> Report:
    figures = {name: _figures(records) for name, records in groups.items() if any(r.figures for r in records)}
    rows = [[name, *_cells(own)] for name, own in figures.items()]
    measure = statistics.median([record.yardstick for record in groups["all"]] or [0])
    notes = f"{len(groups['all'])} of {wanted} problems. Paths are means; times are medians over the valid problems."
    notes += f"\nYardstick {measure:,.0f} checks a second. {machine()}."
    failures = "\n".join(
        f"- `{record.key}`{'' if record.figures else ' (not valid)'}: {record.outcome}: {record.message}"
        for record in groups["all"]
        if record.failure
    )
    return Report(f"{markdown_table(_HEADER, rows)}\n\n{notes}\n\n{failures}".strip(), {"rows": figures})


def _cells(own: dict[str, Any]) -> list[str]:
    over, peer = ("", own["ompl"]) if own["ompl"] else ("over ", PEER_LIMIT)
    ours = [f"{1000 * own[name]:.1f}" if own[name] else "failed" for name in ("search", "plan")]
    theirs = [
        own["ompl_solved"],
        f"{over}{1000 * peer:.0f}",
        f"{over}{peer / own['search']:.0f}" if own["search"] else "",
    ]
    return [f"{own['valid']}/{own['problems']}", own["solved"], f"{own['path']:.2f}", *ours, *theirs]


def _median(times: Iterable[float]) -> float | None:
    return median if math.isfinite(median := statistics.median(times)) else None


def _figures(records: Sequence[Record]) -> dict[str, Any]:
    valid, solved = [record for record in records if record.figures], [r for r in records if not r.failure]
    return {
        "problems": len(records),
        "valid": len(valid),
        "solved": len(solved),
        "path": statistics.mean([record.cost for record in solved] or [0]),
        "plan": _median(math.inf if record.failure else record.planning_time for record in valid),
        **{name: _median(record.figures[name] for record in valid) for name in ("search", "ompl")},
        "ompl_solved": sum(math.isfinite(record.figures["ompl"]) for record in valid),
    }


def _problems(folder: Path | None) -> list[MotionProblem]:
    if folder is None or not folder.is_dir():
        raise InvalidRequest("give --data the folder that holds MotionBenchMaker's problems.tar.bz2, or its files")
    texts = {(int(found[3]), found[1], found[2]): text for found, text in _files(folder)}
    names = sorted({(number, family) for number, family, _ in texts})
    whole = (name for name in names if (*name, "scene") in texts and (*name, "request") in texts)
    return [MotionProblem(*name, texts[(*name, "scene")], texts[(*name, "request")]) for name in whole]


def _files(folder: Path) -> Iterator[tuple[re.Match[str], str]]:
    for path in folder.rglob("*.yaml"):
        if found := _FILE.fullmatch(path.resolve().as_posix()):
            yield found, read_text(path)
    for path in folder.rglob("problems.tar.bz2"):
        try:
            with tarfile.open(path) as archive:
                for member in archive:
                    if (found := _FILE.fullmatch(member.name)) and (file := archive.extractfile(member)):
                        yield found, decode(file.read(), member.name)
        except (tarfile.TarError, EOFError, OSError) as error:
            raise InvalidRequest(f"cannot read {path}: {error}") from None


@cache
def _wide_panda() -> Robot:
    robot = load_robot("panda")
    widened = {name: replace(robot.joints[name], upper=upper) for name, upper in UPPER_LIMITS.items()}
    return replace(robot, joints={**robot.joints, **widened})
