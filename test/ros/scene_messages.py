"""Building MoveIt's messages in a line."""

import struct

import numpy as np
from geometry_msgs.msg import Point, Pose, Quaternion
from moveit_msgs.msg import (
    AllowedCollisionEntry,
    AllowedCollisionMatrix,
    AttachedCollisionObject,
    CollisionObject,
    PlanningScene,
)
from shape_msgs.msg import SolidPrimitive

from tamp_planner.model.pose import from_values
from tamp_planner.ros.conversions.poses import pose_to_msg

ADD, REMOVE, APPEND, MOVE = CollisionObject.ADD, CollisionObject.REMOVE, CollisionObject.APPEND, CollisionObject.MOVE
ROOT = "panda_link0"


def pose(*values):
    return pose_to_msg(from_values(values or (0, 0, 0)))


def unturned(x, y, z):
    """With the all-zero quaternion of a message that nobody filled in."""
    return Pose(position=Point(x=x, y=y, z=z), orientation=Quaternion(w=0.0))


def change(name, operation, at=(), frame=ROOT, **fields):
    message = CollisionObject(id=name, operation=operation, **{"pose": pose(*at), **fields})
    message.header.frame_id = frame
    return message


def primitive(name, kind, dimensions, at=(), operation=ADD, **fields):
    shape = SolidPrimitive(type=kind, dimensions=[float(size) for size in dimensions])
    return change(name, operation, at, primitives=[shape], **fields)


def box(name, at=(), size=(0.04, 0.04, 0.04), **fields):
    return primitive(name, SolidPrimitive.BOX, size, at, **fields)


def attached(message, link="panda_hand", touch_links=()):
    return AttachedCollisionObject(link_name=link, object=message, touch_links=list(touch_links))


def scene(*changes, is_diff=False, **fields):
    message = PlanningScene(is_diff=is_diff, **fields)
    message.robot_state.is_diff = is_diff
    message.robot_state.joint_state.name, message.robot_state.joint_state.position = (
        ([], []) if is_diff else (["j"], [0.0])
    )
    for each in changes:
        in_world = isinstance(each, CollisionObject)
        (message.world.collision_objects if in_world else message.robot_state.attached_collision_objects).append(each)
    return message


def diff(*changes, **fields):
    return scene(*changes, is_diff=True, **fields)


def matrix(names, allowed, defaults=None):
    rows = [AllowedCollisionEntry(enabled=[(one, other) in allowed for other in names]) for one in names]
    defaults = defaults or {}
    return AllowedCollisionMatrix(
        entry_names=names, entry_values=rows, default_entry_names=[*defaults], default_entry_values=[*defaults.values()]
    )


def with_octomap(message, leaves, binary=False, resolution=0.05):
    """`leaves` maps a cell's integer coordinates and its level above the cells to whether it is occupied."""
    root = {}
    for (*cell, level), occupied in leaves.items():
        bits = range(15, level - 1, -1)
        *path, last = (sum(((key + 32768) >> bit & 1) << axis for axis, key in enumerate(cell)) for bit in bits)
        node = root
        for index in path:
            node = node.setdefault(index, {})
        node[last] = occupied
    octomap = message.world.octomap.octomap
    octomap.id, octomap.binary, octomap.resolution = "OcTree", binary, resolution
    octomap.data = np.frombuffer((_binary if binary else _full)(root), np.int8).tolist()
    message.world.octomap.header.frame_id = ROOT
    return message


def _full(node):
    if not isinstance(node, dict):
        return struct.pack("fB", 2.0 if node else -2.0, 0)
    return struct.pack("fB", 2.0, sum(1 << index for index in node)) + b"".join(_full(node[i]) for i in sorted(node))


def _binary(node):
    states = sum((3 if isinstance(child, dict) else 1 + child) << 2 * index for index, child in node.items())
    return struct.pack("<H", states) + b"".join(_binary(node[i]) for i in sorted(node) if isinstance(node[i], dict))
