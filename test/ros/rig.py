"""sim_robot, and a node that mirrors it and runs plans on it, talking over real DDS within the test's process."""

import itertools
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import rclpy
from moveit_standin import eventually
from rclpy.parameter import Parameter
from rclpy.signals import SignalHandlerOptions

from tamp_planner.checking.validation import fault_in_steps
from tamp_planner.ros.control.plan_runner import PlanRunner
from tamp_planner.ros.runtime.parameters import Parameters
from tamp_planner.ros.runtime.spinning import Spinner
from tamp_planner.ros.scene.live_world import LiveWorld
from tamp_planner.ros.scene.monitor import SceneMonitor
from tamp_planner.ros.sim_robot import SimRobot

PATIENCE = 60.0
_numbers = itertools.count()


def answer(future):
    eventually(future.done)
    return future.result()


class _Annotations:
    """The task's regions, goal and what may move, on the live poses."""

    def __init__(self, task):
        self._task = task

    def robot(self, default):
        return self._task.robot

    def apply(self, live):
        known = self._task.scene.bodies
        bodies = {
            name: replace(body, movable=known[name].movable) if name in known else body
            for name, body in live.scene.bodies.items()
        }
        scene = replace(live.scene, bodies=bodies, regions=self._task.scene.regions)
        return replace(live, robot=self._task.robot, scene=scene, goal=self._task.goal)


class SimulatedGraph:
    """sim_robot and a bare node, in a namespace of their own."""

    def __init__(self, task, faults=(), speed=10.0, parameters=None):
        self.context = rclpy.Context()
        rclpy.init(args=[], context=self.context, signal_handler_options=SignalHandlerOptions.NO)
        common = {"context": self.context, "namespace": f"robot{next(_numbers)}"}
        own = [Parameter("speed", value=speed), Parameter("faults", value=[*faults, ""])]
        self.sim = SimRobot(task, parameter_overrides=own, **common)
        overrides = [Parameter(name, value=value) for name, value in (parameters or {}).items()]
        self.node = rclpy.create_node("tester", parameter_overrides=overrides, **common)
        self.other = rclpy.create_node("someone_else", **common)
        self.simulator = self.sim.simulator
        self._prepare()
        self._spinners = [Spinner(self.sim), Spinner(self.node), Spinner(self.other)]

    def _prepare(self):
        pass

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for spinner in self._spinners:
            spinner.stop()
        for node in (self.other, self.node, self.sim):
            node.destroy_node()
        self.context.shutdown()
        self.simulator.close()


class Rig(SimulatedGraph):
    def __init__(self, task, faults=(), speed=10.0, robot_file="", **execution):
        self.task, self._robot_file = task, robot_file
        self.cancel = threading.Event()
        self._threads = ThreadPoolExecutor(2)
        settings = {f"execution.{name}": value for name, value in {"settle_time": 0.3, **execution}.items()}
        super().__init__(task, faults, speed, {"use_sim_time": True, **settings})

    def _prepare(self):
        self.monitor = SceneMonitor(self.node, Parameters(robot=self._robot_file))
        self.runner = PlanRunner(self.node)
        self.runner.connect(self.task.robot)

    def __exit__(self, *_):
        self.runner.stop()
        self._threads.shutdown()
        super().__exit__()

    def start(self, plan, replan=None):
        """Returns a future of the outcome."""
        deadline = time.monotonic() + PATIENCE
        world, task = LiveWorld.wait_for(self.monitor, _Annotations(self.task), "", Parameters(), deadline, bool)
        return self._threads.submit(self.runner.run, task, plan, world, replan, self.cancel.is_set)

    def run(self, plan, replan=None):
        return self.start(plan, replan).result(4 * PATIENCE)

    def set_speed(self, fraction):
        assert self.node.set_parameters([Parameter("execution.speed", value=fraction)])[0].successful

    def goal_holds(self):
        return fault_in_steps(self.simulator.truth(), []) is None

    def touched(self):
        """The bodies that the robot itself has touched, other than with its fingers on something loose."""
        contacts = self.simulator.physics.contacts.values()
        return {each.body for each in contacts if each.part in self.task.robot.links and not each.fingers}
