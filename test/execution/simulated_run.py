"""One plan executed in physics, in this process."""

import math
from contextlib import closing
from dataclasses import replace

from tamp_planner.checking.validation import fault_in_steps
from tamp_planner.execution.executor import Execution
from tamp_planner.execution.settings import Settings
from tamp_planner.model.errors import Status
from tamp_planner.sim.direct import DirectRobot
from tamp_planner.sim.faults import parse_fault
from tamp_planner.sim.simulator import Simulator
from tamp_planner.skills.domain import with_movables


class Run:
    def __init__(
        self,
        task,
        plan,
        *faults,
        replan=None,
        cancel_at=math.inf,
        world=DirectRobot,
        drives=None,
        sensors=None,
        **settings,
    ):
        with closing(Simulator(task, sensors)) as simulator:
            self.simulator = simulator
            for fault in faults:
                simulator.inject(parse_fault(fault))
            self.robot = robot = world(simulator)
            settings = Settings(**{"speed": 1.0, **settings})
            execution = Execution(
                task,
                robot,
                drives(robot) if drives else robot,
                robot,
                settings,
                replan,
                lambda: simulator.time >= cancel_at,
            )
            self.outcome = execution.run(plan)
            self.status, self.message, self.faults = self.outcome.status, self.outcome.message, self.outcome.faults
            self.truth, self.time, self.moving = simulator.truth(), simulator.time, simulator.moving
            self.touched = {contact.body for contact in simulator.physics.contacts.values() if not contact.fingers}

    @property
    def reached(self):
        return (
            self.status is Status.SUCCESS
            and fault_in_steps(replace(with_movables(self.truth), facts=self.outcome.task.facts), []) is None
        )
