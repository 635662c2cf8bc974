"""A short pick and place for each robot, as a fixed script, so that execution is tested without the planner."""

import math
from dataclasses import replace
from functools import cache

from tamp_planner.execution.trajectories import straight
from tamp_planner.formats.robot_file import load_robot
from tamp_planner.model.errors import Status
from tamp_planner.model.plan import Attach, Detach, GripperMove, Plan, Step, cost_of
from tamp_planner.model.pose import apply, translation
from tamp_planner.model.scene import Body, Region, Scene
from tamp_planner.model.shapes import Box, Part
from tamp_planner.model.task import Source, Task
from tamp_planner.sim.own_controllers import own_controllers

SIDE = 0.05
# The posture with the hand round the cube, how far the cube is from the hand's origin, the fingers on the cube, and the
# changes of posture that lift it and that carry it over.
SCRIPTS = {
    "panda": ({}, 0.11, 0.025, {"panda_joint4": 0.25, "panda_joint6": -0.25}, {"panda_joint1": 0.8}),
    "hsr": (
        {"arm_lift_joint": 0.3, "arm_flex_joint": -math.pi / 2, "arm_roll_joint": 0, "wrist_flex_joint": -math.pi / 2},
        0.09,
        0.335,
        {"arm_lift_joint": 0.1},
        {"odom_y": 0.3, "arm_flex_joint": 0.0},
    ),
    "pr2": (
        {
            "r_shoulder_lift_joint": 0.3,
            "r_elbow_flex_joint": -0.3,
            "r_forearm_roll_joint": math.pi,
            "r_wrist_flex_joint": -math.pi / 2,
        },
        0.19,
        0.29,
        {"r_shoulder_lift_joint": -0.25, "r_elbow_flex_joint": 0.0, "r_wrist_flex_joint": -0.25},
        {"odom_y": -0.3},
    ),
}


def box(name, size, position, **options):
    return Body(name, (Part(Box(size)),), translation(position), **options)


def with_bodies(task, *bodies):
    return replace(task, scene=replace(task.scene, bodies={**task.scene.bodies, **{b.name: b for b in bodies}}))


def plan_of(task, steps):
    return Plan(Status.SUCCESS, robot=task.robot.name, cost=cost_of(steps), start=task.start, steps=tuple(steps))


def shifted(posture, change):
    return {**posture, **{joint: posture[joint] + delta for joint, delta in change.items()}}


def move(robot, start, end):
    return straight(robot, start, {joint: value for joint, value in end.items() if value != start[joint]})


@cache
def pick_and_place(name):
    """A cube goes from one end of a table to the region `there`. Returns the task and its plan."""
    robot = load_robot(name)
    posture, reach, pinch, lift, carry = SCRIPTS[name]
    gripper = robot.arms[0].gripper
    at_cube = {**robot.home, **posture, gripper.joint: 0.9 * gripper.open}
    at_region = shifted(at_cube, carry)
    over_cube, over_region = shifted(at_cube, lift), shifted(at_region, lift)
    here, there = (
        apply(robot.link_poses(each)[gripper.link], [reach * axis for axis in gripper.approach])
        for each in (at_cube, at_region)
    )
    table = box("table", (0.3, 0.7, 0.04), (here + there) / 2 - (0, 0, SIDE / 2 + 0.02), movable=False)
    region = Region("there", "table", translation((*(there - here)[:2] / 2, 0.02)), (0.12, 0.12))
    scene = Scene({"table": table, "cube": box("cube", (SIDE,) * 3, here, movable=True)}, {"there": region})
    task = Task(robot, scene, over_cube, Source("(on cube there)"))
    close, release = (GripperMove((gripper.joint,), (value,)) for value in (pinch, at_cube[gripper.joint]))
    pick = (move(robot, over_cube, at_cube), close, Attach("cube", gripper.link), move(robot, at_cube, over_cube))
    place = (
        move(robot, over_cube, over_region),
        move(robot, over_region, at_region),
        Detach("cube"),
        release,
        move(robot, at_region, over_region),
    )
    return task, plan_of(task, [Step("pick", ("cube",), pick), Step("place", ("cube", "there"), place)])


SUCTION_TASK = """
robot: robots/ur10_suction.yaml
objects:
  bench: {box: [0.6, 1.4, 0.04], pose: [0.8, 0, -0.02]}
  carton: {box: [0.25, 0.18, 0.15], pose: [0.8, -0.3, 0.075], mass: 4, grasps: [top]}
regions:
  there: {parent: bench, pose: [0, 0.35, 0.02], size: [0.4, 0.4]}
goal: (on carton there)
"""


def with_vacuum(task, **change):
    arm, vacuum = own_controllers(task.robot)
    return replace(task, robot=replace(task.robot, controllers=(arm, replace(vacuum, **change))))
