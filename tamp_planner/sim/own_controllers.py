"""The controllers that the simulator gives a robot whose file lists none. Their names reach no real robot."""

from __future__ import annotations

from functools import lru_cache

from tamp_planner.model.robot import BASE_JOINTS, Controller, Robot


@lru_cache(maxsize=4)
def own_controllers(robot: Robot) -> tuple[Controller, ...]:
    base = BASE_JOINTS if robot.mobile else ()
    limbs = tuple(joint for joint in robot.driven if joint not in (*base, *robot.finger_joints))
    controllers = [
        Controller(name, "FollowJointTrajectory", f"sim_robot/{name}/follow_joint_trajectory", joints)
        for name, joints in (("limbs", limbs), ("base", base))
        if joints
    ]
    for number, gripper in enumerate({arm.gripper.link: arm.gripper for arm in robot.arms}.values(), 1):
        name = f"hand{number}"
        controllers.append(
            Controller(name, "GripperCommand", f"sim_robot/{name}/gripper_cmd", gripper.joints)
            if gripper.joints
            else Controller(
                name, "SetBool", f"sim_robot/{name}/switch", (), link=gripper.link, seal=f"sim_robot/{name}/sealed"
            )
        )
    return tuple(controllers)
