"""The closed form on HSRs that are not quite the shipped one."""

from dataclasses import replace

import numpy as np
import pytest

from tamp_planner.formats.robot_file import load_robot
from tamp_planner.geometry.hsr_kinematics import HsrKinematics
from tamp_planner.geometry.inverse_kinematics import ArmSolver
from tamp_planner.geometry.joint_space import JointSpace
from tamp_planner.model.pose import from_values


def hsr_with(**changes):
    """Each change gives fields of a joint. `shift` moves its origin by x, y, z, roll, pitch and yaw."""
    robot = load_robot("hsr")
    joints = dict(robot.joints)
    for name, fields in changes.items():
        origin = joints[name].origin @ from_values(fields.pop("shift", [0] * 6))
        joints[name] = replace(joints[name], origin=origin, **fields)
    return replace(robot, joints=joints)


def hsr_c():
    return hsr_with(
        arm_lift_joint={"shift": [0, 0, 0.01, 0, 0, 0]},
        arm_flex_joint={"shift": [0, 0.0005, 0, 0, 0, 0]},
        arm_roll_joint={"lower": -1.92, "upper": 3.67},
        wrist_flex_joint={"lower": -1.75},
        hand_palm_joint={"shift": [0.012, 0, 0.0145, 0, 0, 0]},
    )


FITTING = {
    "the HSR-B": hsr_with(),
    "the HSR-C": hsr_c(),
    "a turned hand": hsr_with(hand_palm_joint={"shift": [0.01, 0.02, 0.03, 0.2, 0.3, 0.4]}),
    "a longer arm": hsr_with(arm_roll_joint={"shift": [0.02, 0.03, 0.1, 0, 0, 0]}),
    "a short lift": hsr_with(arm_lift_joint={"lower": 0.05, "upper": 0.3}),
}
OTHERS = {
    "an offset wrist": hsr_with(wrist_flex_joint={"shift": [0.02, 0, 0, 0, 0, 0]}),
    "an offset hand roll": hsr_with(wrist_roll_joint={"shift": [0, 0.02, 0, 0, 0, 0]}),
    "a calibrated shoulder": hsr_with(arm_flex_joint={"shift": [0, 0, 0, 0.01, 0, 0]}),
    "a reversed roll": hsr_with(arm_roll_joint={"axis": (0.0, 0.0, -1.0)}),
    "an endless roll": hsr_with(wrist_roll_joint={"kind": "continuous", "lower": -np.inf, "upper": np.inf}),
    "a locked wrist": hsr_with(wrist_roll_joint={"lower": 0.0, "upper": 0.0}),
    "a Panda": replace(load_robot("panda"), arms=(replace(load_robot("panda").arms[0], closed_form_ik="hsr"),)),
}


@pytest.mark.parametrize("name", [*FITTING, *OTHERS])
def test_solutions_reach_their_targets_whatever_the_urdf_says(name):
    robot, rng = (FITTING | OTHERS)[name], np.random.default_rng(0)
    space = JointSpace(robot, (-3, -3, 3, 3))
    solver = ArmSolver(space, robot.arms[0])
    configurations = space.sample(rng, 200, space.array(robot.home), solver.joints)
    targets, seeds = solver.hand_poses(configurations), configurations.copy()
    seeds[:, solver.joints] += rng.normal(0, 0.1, (200, len(solver.joints)))
    found, solved = solver.solve(targets, np.clip(seeds, space.lower, space.upper))
    assert solved.mean() > 0.8
    assert solver.hand_poses(found[solved]) == pytest.approx(targets[solved], abs=5e-4)
    assert (HsrKinematics.of(robot, robot.arms[0]) is not None) == (name in FITTING)
