"""The `faults` suite: plans executed in physics, each with one injected fault, and judged by the true scene."""

from __future__ import annotations

import itertools
import logging
from collections.abc import Sequence
from contextlib import closing
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import numpy as np

from tamp_planner.bench.fault_scenarios import OBSTACLE, SCENARIOS, Timeline
from tamp_planner.bench.request import Report, Request, markdown_table
from tamp_planner.checking.validation import fault_in_steps
from tamp_planner.execution.executor import Execution
from tamp_planner.execution.settings import Settings
from tamp_planner.formats.task_file import load_task
from tamp_planner.geometry.relations import Arrangement
from tamp_planner.model.errors import InternalError, Status
from tamp_planner.model.plan import Plan
from tamp_planner.model.task import Task
from tamp_planner.planners.planning import plan
from tamp_planner.sim.direct import DirectRobot
from tamp_planner.sim.faults import Fault
from tamp_planner.sim.physics import Contact
from tamp_planner.sim.simulator import Simulator
from tamp_planner.skills.domain import with_movables

FAMILIES = ("kitchen_3", "hsr_clearing_1", "pr2_pickplace_3")
RUNS, LAYOUTS, TIME_LIMIT = 100, 3, 30.0
SEEDS_TRIED = 20
FALL_TIME = 1.0


@dataclass(frozen=True)
class Trial:
    task: str
    seed: int
    scenario: str
    expected: str
    status: str
    message: str
    struck: bool
    goal_holds: bool
    replans: int
    touched: tuple[str, ...]

    @property
    def right(self) -> bool:
        return self.struck and self.status == self.expected and (self.goal_holds or self.status != "success")


def run(request: Request) -> Report:
    total, trials = request.runs or RUNS, []
    logging.getLogger("tamp_planner.execution").setLevel(logging.ERROR)
    with request.progress("Executing", total) as show:
        for number in range(total):
            trials.append(trial(number, request.task_folder, request.time_limit))
            show(f"{trials[-1].task}, {trials[-1].scenario}: {trials[-1].status}", number + 1)
    return _report(trials)


def trial(number: int, folder: Path, time_limit: float | None = None) -> Trial:
    """Robots and faults take turns, so that 33 trials hold every pair."""
    family, scenario = FAMILIES[number % len(FAMILIES)], list(SCENARIOS)[number % len(SCENARIOS)]
    name = f"{family}_{1 + number // (len(FAMILIES) * len(SCENARIOS)) % LAYOUTS}"
    task, limit = with_movables(load_task(folder / f"{name}.yaml")), time_limit or TIME_LIMIT
    seed, first, fault = _prepare(task, scenario, number, limit)
    landed: list[bool] = []

    def replan(now: Task) -> Plan:
        landed.append(_all_stand(task, simulator.truth()))
        return plan(now, seed=seed, time_limit=limit)

    with closing(Simulator(task)) as simulator:
        simulator.inject(fault)
        robot = DirectRobot(simulator)
        outcome = Execution(task, robot, robot, robot, Settings(speed=1.0), replan).run(first)
        holds = fault_in_steps(replace(simulator.truth(), facts=outcome.task.facts), []) is None
        # An object that fell over or off may be beyond the robot; then failing is right, and so is succeeding.
        hopeless = not all(landed[:1]) and outcome.status is not Status.SUCCESS
        expected = SCENARIOS[scenario][1] or (Status.EXECUTION_FAILED if hopeless else Status.SUCCESS)
        ending = (outcome.status.label, outcome.message, bool(simulator.struck), holds, outcome.replans)
        return Trial(name, seed, scenario, expected.label, *ending, _touched(simulator))


def _prepare(task: Task, scenario: str, number: int, time_limit: float) -> tuple[int, Plan, Fault]:
    for seed in itertools.islice(itertools.count(number, 1000), SEEDS_TRIED):
        first = plan(task, seed=seed, time_limit=time_limit)
        if first.succeeded and (fault := SCENARIOS[scenario][0](Timeline(task, first, np.random.default_rng(seed)))):
            return seed, first, fault
    raise InternalError(f"none of {SEEDS_TRIED} plans leaves room for the fault '{scenario}'")


def _all_stand(before: Task, now: Task) -> bool:
    """Whether every movable object is the right way up on something other than the floor."""
    arrangement = Arrangement(now.scene)
    return all(
        arrangement.supports(name) and body.pose[:3, 2] @ before.scene.bodies[name].pose[:3, 2] > 0.99
        for name, body in now.scene.bodies.items()
        if body.movable and not (now.held and now.held.body == name)
    )


def _touched(simulator: Simulator) -> tuple[str, ...]:
    """Any contact with the new obstacle, and any by the robot other than its hand's on what can move.

    An object that strikes the robot as it falls from the hand does not count.
    """
    dropped = [time for time, fault in simulator.struck if fault.kind == "drop"]
    bodies = simulator.scene().bodies

    def falling(contact: Contact) -> bool:
        loose = contact.body in bodies and bool(bodies[contact.body].movable)
        return loose and any(0 <= contact.time - time <= FALL_TIME for time in dropped)

    return tuple(
        f"{each.part} on {each.body}"
        for each in simulator.physics.contacts.values()
        if each.body == OBSTACLE or (each.part in simulator.task.robot.links and not each.fingers and not falling(each))
    )


def _report(trials: Sequence[Trial]) -> Report:
    def counts(group: Sequence[Trial]) -> list[object]:
        recoverable = [each for each in group if each.expected == "success"]
        others = [each for each in group if each.expected != "success"]
        scores = [f"{sum(each.right for each in part)}/{len(part)}" if part else "-" for part in (recoverable, others)]
        return [len(group), *scores, sum(each.replans for each in group), sum(bool(each.touched) for each in group)]

    groups = {name: [each for each in trials if each.scenario == name] for name in SCENARIOS} | {"all": list(trials)}
    header = ["fault", "runs", "recoverable: goal reached", "others: right code", "replans", "runs with a contact"]
    table = markdown_table(header, [[name, *counts(group)] for name, group in groups.items() if group])
    wrong = [
        f"- {each.task}, seed {each.seed}, {each.scenario}: {each.status} {each.message} {', '.join(each.touched)}"
        + ("" if each.struck else " (the fault never struck)")
        for each in trials
        if not each.right or each.touched
    ]
    return Report("\n".join([table, "", *wrong]).strip(), {"trials": [asdict(each) for each in trials]})
