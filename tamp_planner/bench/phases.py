"""The `phases` suite: where planning spends its time."""

from __future__ import annotations

import signal
import time
from collections import Counter
from types import FrameType

from tamp_planner.bench.request import Report, Request, markdown_table
from tamp_planner.bench.rows import Families
from tamp_planner.formats.task_file import load_task
from tamp_planner.model.task import Task
from tamp_planner.planners.planning import plan, warm_up

FAMILIES = ("kitchen_5", "nonmonotonic_3", "packing_5", "hsr_clearing_3", "pr2_shelf_4")
# A sample belongs to the first phase whose function is on the stack.
PHASES = {
    "Mirror": "first_fault",
    "Shorten, time": "offer",
    "Find blockers": "finding",
    "Choose": "choose",
    "Transition": "transition",
    "Travel": "travel",
    "Symbolic": "_search",
}
SAMPLE_INTERVAL = 0.002
SEEDS = 3


def run(request: Request) -> Report:
    wanted, shares = Families(request.task_folder).rows(request.families or FAMILIES, ["auto"]), {}
    with request.progress("Loading the kernels", len(wanted)) as show:
        for done, row in enumerate(wanted):
            show(row.family, done)
            runs = ((task, seed) for task in map(load_task, row.tasks) for seed in range(request.runs or SEEDS))
            spent = sum((_sampled(task, seed) for task, seed in runs), Counter[str]())
            shares[row.family] = {phase: spent[phase] / max(1, spent.total()) for phase in (*PHASES, "Other")}
    rows = [(family, *(f"{100 * share:.0f}" for share in found.values())) for family, found in shares.items()]
    return Report(markdown_table(("Per cent of CPU time", *PHASES, "Other"), rows), shares)


def _sampled(task: Task, seed: int) -> Counter[str]:
    """Microseconds by phase. A profiler that traces calls would inflate the Python beside the kernels."""
    warm_up(task.robot)
    spent, last = Counter[str](), time.process_time()

    def sample(_: int, frame: FrameType | None) -> None:
        nonlocal last
        stack = set()
        while frame:
            stack.add(frame.f_code.co_name)
            frame = frame.f_back
        before, last = last, time.process_time()
        spent[next((phase for phase, name in PHASES.items() if name in stack), "Other")] += int(1e6 * (last - before))

    previous = signal.signal(signal.SIGPROF, sample)
    signal.setitimer(signal.ITIMER_PROF, SAMPLE_INTERVAL, SAMPLE_INTERVAL)
    try:
        plan(task, seed=seed)
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, previous)
    return spent
