"""One task planned and executed in Gazebo, with what the planning nodes would know there."""

import math
from contextlib import closing
from dataclasses import replace

from gazebo_process import Gazebo
from stock_controllers import GOAL_TOLERANCE_VIOLATED, PATH_TOLERANCE_VIOLATED

from tamp_planner.checking.validation import fault_in_steps
from tamp_planner.execution.executor import Execution
from tamp_planner.execution.finger_position import finger_position
from tamp_planner.execution.ports import Reading
from tamp_planner.execution.settings import Settings
from tamp_planner.formats.live_robot import robot_from_description
from tamp_planner.formats.live_task import Annotations
from tamp_planner.formats.task_file import load_task
from tamp_planner.model.errors import Status
from tamp_planner.model.pose import from_values, inverse
from tamp_planner.model.scene import Body, Scene
from tamp_planner.model.task import Held, Task
from tamp_planner.planners.planning import plan
from tamp_planner.ros.gazebo.objects import POSE_RATE, model_names
from tamp_planner.ros.gazebo.perception import Perception
from tamp_planner.skills.domain import with_movables

PERIODS_IN_A_PAUSE = 5  # as often as joint states come


class Command:
    accepted, preempted = True, False

    def __init__(self, gazebo, name, **content):
        self._gazebo, self.name, self._goal = gazebo, name, gazebo.submit(name, **content)

    @property
    def done(self):
        return self._goal in self._gazebo.results

    @property
    def error(self):
        status, code = self._gazebo.results.get(self._goal, ("active", 0))
        return f"aborted with code {code}" if status == "aborted" else None

    @property
    def out_of_tolerance(self):
        return self.done and self._gazebo.results[self._goal][1] in (PATH_TOLERANCE_VIOLATED, GOAL_TOLERANCE_VIOLATED)

    def cancel(self):
        self._gazebo.cancel(self.name, self._goal)


class GazeboRobot:
    """Execution's world, clock and drives. It sees the objects of the task file at `path`, and no others."""

    def __init__(self, gazebo, path):
        self._gazebo, self._annotations = gazebo, Annotations(path.read_text(), [path.parent])
        self._robot = robot_from_description(gazebo.facts["urdf"])
        self.controllers, self.scene_version = self._robot.controllers, 0
        self._bodies = with_movables(load_task(path)).scene.bodies
        self._perception, self._perceived = Perception(self._bodies.values()), -math.inf
        self._poses, self._held, self._last = {}, None, {}
        self.trace = []  # the driven joints, at each pause
        self.pause()

    def now(self):
        return self._gazebo.time

    wall = now

    def pause(self):
        self._gazebo.step(PERIODS_IN_A_PAUSE)
        self.trace.append(self._positions())
        if self.now() - self._perceived >= 1 / POSE_RATE:
            self._perceived = self.now()
            for model, pose in self._gazebo.poses.items():
                self._perception.see(model, from_values(pose))
            if news := self._perception.news(self._poses, [self._held.body] if self._held else []):
                self._perception.confirm(news)
                self._poses, self.scene_version = self._poses | news, self.scene_version + 1

    def readings(self):
        return {name: Reading(value, self.now()) for name, value in self._positions().items()}

    def observe(self):
        held = self._held
        carried = {held.body: self._link(held.link) @ held.link_from_body} if held else {}
        return self._task(self._poses | carried, held)

    def truth(self):
        models = model_names(self._bodies)
        return self._task({name: from_values(self._gazebo.poses[model]) for name, model in models.items()}, None)

    def attach(self, body, link):
        self._held = Held(body, link, inverse(self._link(link)) @ self._poses[body])

    def detach(self, body):
        self.move_body(self.observe().scene.bodies[body])
        self._held = None

    def move_body(self, body):
        self._poses[body.name] = body.present_pose
        self.scene_version += 1

    def follow(self, parts, start):
        for controller, move in parts.items():
            points = {key: getattr(move, key).tolist() for key in ("times", "positions", "velocities")}
            self._last[controller] = Command(self._gazebo, controller.name, joints=move.joints, start=start, **points)
        return [self._last[controller] for controller in parts]

    def grip(self, controller, position):
        return Command(self._gazebo, controller.name, position=position)

    def takeover(self, controllers, since):
        return None

    def hindered(self, controller, tolerance):
        return self._last[controller].out_of_tolerance or self._gazebo.errors[controller.name] > tolerance

    def _positions(self):
        robot, joints = self._robot, self._gazebo.joints
        fingers = {arm.gripper.joint: finger_position(robot, arm.gripper, joints) for arm in robot.arms}
        return {name: joints[name] for name in robot.driven} | fingers

    def _link(self, link):
        return self._robot.link_poses(self._positions())[link]

    def _task(self, poses, held):
        bodies = {name: Body(name, self._bodies[name].parts, pose) for name, pose in poses.items()}
        return self._annotations.apply(Task(self._robot, Scene(bodies), self._positions(), None, held=held))


def planned(task):
    return plan(task, time_limit=900.0)


class Run:
    """`in_gazebo` is the task whose objects Gazebo gets, if they are not those of the file at `path`."""

    def __init__(self, path, folder, in_gazebo=None):
        with closing(Gazebo(in_gazebo or load_task(path), folder)) as gazebo:
            robot = GazeboRobot(gazebo, path)
            task, settings = robot.observe(), Settings(speed=1.0)  # the node's default on simulated time
            self.plan = planned(task)
            self.outcome = Execution(task, robot, robot, robot, settings, planned).run(self.plan)
            gazebo.step(250)  # whatever is going to fall does
            self.truth, self.trace, self.log = robot.truth(), robot.trace, gazebo.log.read_text()
            self.poses = {model: from_values(pose) for model, pose in gazebo.poses.items()}

    def assert_reached(self):
        """At the first attempt, and by Gazebo's own poses."""
        assert (self.outcome.status, self.outcome.faults) == (Status.SUCCESS, ()), self.outcome.message
        fault = fault_in_steps(with_movables(replace(self.truth, facts=self.outcome.task.facts)), [])
        assert fault is None, fault.message
