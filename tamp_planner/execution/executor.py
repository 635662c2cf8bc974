"""Runs a plan segment by segment. On a fault it stops the robot, then resumes, repairs or replans, or gives up."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace

from tamp_planner.checking.validation import fault_in_steps
from tamp_planner.execution.correction import corrected
from tamp_planner.execution.faults import (
    FellShort,
    Looking,
    MissedGrasp,
    ObstructedGrasp,
    Pause,
    Recoverable,
    SeenOff,
    Slipping,
)
from tamp_planner.execution.motion import Motions
from tamp_planner.execution.perception.belief import Belief, settled
from tamp_planner.execution.performer import Performer
from tamp_planner.execution.ports import Clock, Drives, World
from tamp_planner.execution.repair import back_off, cut_short, holds_handle, rejoined, with_detour, with_segments
from tamp_planner.execution.settings import Settings
from tamp_planner.execution.trajectories import controllers_used
from tamp_planner.model.errors import Cancelled, ExecutionFailed, InvalidRequest, SceneUnavailable, Status, TampError
from tamp_planner.model.plan import Plan, Step
from tamp_planner.model.task import Source, Task
from tamp_planner.skills.domain import ground_task, with_movables

MOST_PAUSES = 20  # for changes nearby that turn out to be harmless, in one step and without progress
PROGRESS = 0.5  # m or rad of any joint

Replan = Callable[[Task], Plan]
Progress = Callable[[str, int, str], None]

_log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Outcome:
    status: Status
    message: str
    replans: int
    steps: tuple[Step, ...]  # those that were completed, as planned
    task: Task  # as last observed, with the facts that those steps made true
    faults: tuple[str, ...] = ()  # everything that stopped the robot on the way


class GivenUp(Exception):
    """There is no recovering from this. With `may_move`, the hand may still open to leave the robot free."""

    def __init__(self, message: str, status: Status = Status.EXECUTION_FAILED, may_move: bool = True):
        super().__init__(message)
        self.status, self.may_move = status, may_move


class Execution:
    """One goal's run. `replan` may be None, which leaves only retrying and resuming.

    `progress` gets the phase (`executing`, `recovering` or `replanning`), the number of steps done, and the step.
    A take-over counts from `since` on the wall clock, or else from now.
    """

    def __init__(
        self,
        task: Task,
        world: World,
        drives: Drives,
        clock: Clock,
        settings: Settings,
        replan: Replan | None = None,
        cancelled: Callable[[], bool] = lambda: False,
        progress: Progress = lambda phase, index, step: None,
        since: float | None = None,
    ):
        task = settled(task)
        self._world, self._settings = Belief(task, world, clock, settings), settings
        self._replan, self._progress, self._cancelled = replan, progress, cancelled
        self._motions = Motions(task.robot, self._world, drives, clock, settings, cancelled, since or clock.wall())
        self._performer = Performer(task, self._world, self._motions, settings)
        self._task = task  # as it was before `_done[_counted:]`
        self._steps: list[Step] = []  # what is left; the first loses its segments as they are done
        self._whole: Step | None = None  # the first, before it lost any
        self._done: list[Step] = []
        self._faults: list[str] = []
        self._reported = ("", 0)
        self._paused_at: dict[str, float] = {}
        self._counted = self._recoveries = self._replans = self._pauses = 0

    def run(self, plan: Plan) -> Outcome:
        """Never raises, and never returns with a controller still at work."""
        try:
            self._adopt(plan)
            self._see_through()
            status, message = Status.SUCCESS, ""
        except Cancelled:
            status, message = Status.CANCELLED, f"cancelled {self._where()}"
        except (GivenUp, TampError) as error:
            status, message = error.status, str(error)
            if isinstance(error, GivenUp) and error.may_move:
                self._free_hand()
        except Exception as error:
            _log.exception("execution failed")
            status, message = Status.INTERNAL_ERROR, f"{self._where()}: {type(error).__name__}: {error}"
        finally:
            unconfirmed = self._motions.stop()
        if unconfirmed:
            message += f"; {', '.join(unconfirmed)} did not confirm the stop"
        with suppress(TampError):  # the outcome stands even if the world can no longer be reached
            self._update_facts()
            self._performer.record_drawer()
        return Outcome(status, message, self._replans, tuple(self._done), self._task, tuple(self._faults))

    def _see_through(self) -> None:
        fault: TampError | None = None
        while True:
            try:
                if fault:
                    self._recover(fault)
                self._take_up(paid=fault is not None and not isinstance(fault, Pause))
                if not self._steps:
                    self._confirm_sight()
                    return self._performer.lookout.finish()
                self._perform_segment()
                while self._steps and not self._needs_check():
                    self._perform_segment()
                fault = None
            except (ExecutionFailed, SceneUnavailable) as error:
                self._halt(fault := error)

    def _adopt(self, plan: Plan) -> None:
        if not plan.succeeded:
            raise InvalidRequest(f"a plan with status {plan.status.label} cannot be executed")
        self._motions.needed.update(controllers_used(self._task.robot, plan.steps, self._motions.controllers))
        self._performer.lookout.adopt(plan)
        self._steps, self._whole = list(plan.steps), None
        self._performer.posture.update(plan.start)

    def _perform_segment(self) -> None:
        if self._whole is None:
            self._whole = self._steps[0]
        if self._reported != ("executing", len(self._done)):
            self._report("executing")
        if segments := self._steps[0].segments:
            self._steps = with_segments(self._steps, segments[self._performer.perform(self._steps[0]) :])
        if not self._steps[0].segments:
            self._done.append(self._whole)
            self._steps, self._whole, self._pauses = self._steps[1:], None, 0

    def _needs_check(self) -> bool:
        """Fingers that have released something first open: until then, nothing else can be planned."""
        return not self._performer.releasing and self._performer.surprised()

    def _halt(self, fault: TampError) -> None:
        """Stop the robot. It returns only if the robot may start again."""
        hindered = self._motions.hindered()
        unconfirmed = self._motions.stop()
        self._faults.append(f"{self._where()}: {self._motions.takeover() or fault}")
        _log.warning("stopped %s", message := self._faults[-1])
        if unconfirmed:
            raise GivenUp(f"{message}; {', '.join(unconfirmed)} did not confirm the stop", may_move=False)
        if self._motions.takeover() or not isinstance(fault, Recoverable | SceneUnavailable | FellShort):
            raise GivenUp(f"{message}; the robot stays stopped", may_move=False)
        if isinstance(fault, FellShort):
            raise self._after_shortfall(message, hindered)

    def _after_shortfall(self, message: str, hindered: bool) -> GivenUp:
        """Back off if the robot has jammed. The motion is not tried again: what stopped it is not in the scene."""
        try:
            self._motions.await_rest()
            if not (hindered or self._motions.hindered()):
                return GivenUp(f"{message}; the cause is unclear, so the robot stays stopped", may_move=False)
            message += "; it has jammed on something"
            present, distance = self._motions.positions(), self._settings.back_off
            retreat = back_off(self._steps, self._task.robot, present, self._motions.phase, distance)
            if retreat:
                self._motions.follow(retreat, lambda readings: None)
            self._performer.record_drawer()
        except (ExecutionFailed, SceneUnavailable) as error:
            return GivenUp(f"{message}; then {error}; the robot stays stopped", may_move=False)
        return GivenUp(message + (", and has backed off" if retreat else ""))

    def _recover(self, fault: TampError) -> None:
        self._report("recovering")
        self._come_to_rest()
        if isinstance(fault, Slipping):
            self._settle_slip()
        if max(self._motions.offsets(self._paused_at).values(), default=0.0) > PROGRESS:
            self._pauses = 0
        self._paused_at = self._paused_at if self._pauses else self._motions.positions()
        if isinstance(fault, Pause) and self._pauses < MOST_PAUSES:
            self._pauses += 1
        else:
            self._use_recovery(fault)
        if isinstance(fault, MissedGrasp):
            self._performer.let_go()
        if isinstance(fault, Looking):
            self._performer.lookout.await_target()
        elif not isinstance(fault, SeenOff):
            self._motions.await_scene()
        if isinstance(fault, ObstructedGrasp) and not self._performer.surprised():
            raise GivenUp(f"{self._faults[-1]}; the scene does not show what is in the way")

    def _use_recovery(self, fault: TampError) -> None:
        if self._recoveries >= self._settings.max_recoveries:
            raise GivenUp(f"{self._where()}: {fault}; gave up after {self._recoveries} recoveries", fault.status)
        self._recoveries += 1

    def _come_to_rest(self) -> None:
        try:
            self._motions.await_rest()
        except SceneUnavailable as error:
            raise GivenUp(f"{self._where()}: {error}", error.status, may_move=False) from None
        if self._performer.interrupted:
            self._performer.interrupted = False
            present = self._motions.positions()
            self._steps, posture = cut_short(self._steps, self._task.robot, present, self._motions.phase)
            self._performer.posture.update(posture)
        self._performer.record_drawer()

    def _settle_slip(self) -> None:
        try:
            self._performer.settle_slip()
        except (ExecutionFailed, SceneUnavailable) as error:
            raise GivenUp(f"{self._where()}: {error}", error.status) from None

    def _free_hand(self) -> None:
        """Open a hand that is on a handle or on nothing, so that the next goal can start. A load stays held."""
        if self._performer.load is None:
            with suppress(TampError):
                self._performer.record_drawer()
                self._performer.let_go()

    def _take_up(self, paid: bool) -> None:
        """Make sure that the steps left work from the present state and reach the goal, mending them if need be.

        `paid` says that the fault which led here has used a recovery, so the first replanning uses no other.
        """
        while self._check():
            self._motions.await_scene()  # perception may only be late
            if not (objection := self._check()):
                break
            self._faults.append(f"{self._where()}: {objection}")
            if self._unattached_load():
                raise GivenUp(self._faults[-1])
            if self._replan is None:
                raise GivenUp(f"{self._faults[-1]}; replanning is off")
            if not paid:
                self._use_recovery(ExecutionFailed(objection))
            paid = False
            self._plan_again(self._replan, objection)

    def _check(self) -> str | None:
        """Why the steps left do not work from here. If they do, they are joined to the present posture."""
        if self._steps and self._performer.has_drifted():
            self._motions.allow_for_drift()
        version = self._world.scene_version
        tolerance = self._settings.start_tolerance / (2 if self._steps else 1)
        task, steps, objection = rejoined(self._observe(), self._steps, self._performer.posture, tolerance)
        if objection := self._unattached_load() or objection:
            return objection
        if (bent := corrected(task, steps, self._performer.expected)) and not self._objection(task, bent):
            steps = bent
        elif objection := self._objection(task, steps):
            return objection
        self._steps = steps
        self._performer.expect(task, version)
        return None

    def _confirm_sight(self) -> None:
        """The goal holds of what is believed. An object that it names must also still be there."""
        names = [arg for step in self._done for arg in step.args]
        self._motions.wait(self._settings.object_memory + 1, lambda: not any(map(self._world.is_missing, names)))
        self._require_present(names)

    def _require_present(self, names: Iterable[str]) -> None:
        if lost := sorted(self._world.lost.intersection(names)):
            memory = self._settings.object_memory
            raise GivenUp(f"{self._where()}: {lost[0]} has left the scene, and not come back within {memory:g} s")

    def _unattached_load(self) -> str | None:
        """A plan made for an empty hand would begin by opening it."""
        load = self._performer.load if self._task.held is None else None
        return load and f"the hand holds {load}, but the scene no longer has it attached"

    def _plan_again(self, replan: Replan, objection: str) -> None:
        self._report("replanning")
        self._replans += 1
        task = self._observe()
        if (steps := with_detour(task, self._steps, replan)) and not self._objection(task, steps):
            self._steps = steps
            self._performer.expect(task, self._world.scene_version)
            return
        if self._performer.load is None:
            self._performer.let_go()
        plan = replan(task := self._observe())
        if plan.status is Status.CANCELLED or self._cancelled():
            raise Cancelled("cancelled")
        if not plan.succeeded:
            raise GivenUp(f"{self._where()}: {objection}; replanning failed ({plan.status.label}): {plan.message}")
        self._adopt(plan)
        self._performer.expect(task, self._world.scene_version)

    def _observe(self) -> Task:
        self._update_facts()
        seen = self._performer.lookout.with_head_at_rest(replace(self._world.observe(), facts=self._task.facts))
        self._require_present(arg for step in self._steps for arg in step.args)
        try:
            self._task = self._performer.with_grasp(with_movables(seen))
        except InvalidRequest:  # the goal may name what is lost
            self._require_present(self._world.lost)
            raise
        return self._task

    def _update_facts(self) -> None:
        """Give the task the facts that the steps done since the last time have made true."""
        task, steps = self._task, self._done[self._counted :]
        if steps and (task.goal is None or isinstance(task.goal, Source)):
            plain = replace(task, held=None) if holds_handle(task) else task  # no atom says that a handle is held
            self._task = replace(task, facts=ground_task(plain, every_destination=True).facts_after(steps))
        self._counted = len(self._done)

    def _where(self) -> str:
        return f"in step {len(self._done) + 1} ({self._steps[0]})" if self._steps else "after the last step"

    def _report(self, phase: str) -> None:
        self._reported = (phase, len(self._done))
        self._progress(phase, len(self._done), str(self._steps[0]) if self._steps else "")

    def _objection(self, task: Task, steps: list[Step]) -> str | None:
        fault = fault_in_steps(task, steps, under_way=self._whole is not None)
        if fault is None:
            return None
        if not fault.step:  # the present step, which the caller names, or the goal
            return fault.message
        return f"step {len(self._done) + fault.step + 1} ({steps[fault.step]}): {fault.message}"
