"""A fixed arm's task in other libraries, with the same shapes and the same pairs of links as our kernels have."""

from __future__ import annotations

import itertools
import tempfile
import time
import xml.etree.ElementTree as ET
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from tamp_planner.formats.folders import Folder
from tamp_planner.geometry.bullet import MESH_MARGIN, pybullet, shape_arguments, silenced
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.pose import Array, quaternion
from tamp_planner.model.robot import Mimic, Robot
from tamp_planner.model.shapes import Box, Cylinder, Mesh, Part, Shape, Voxels
from tamp_planner.model.task import Task


def require(*modules: str) -> None:
    if missing := [module for module in modules if not find_spec(module)]:
        raise InvalidRequest(f"this suite needs {' and '.join(missing)}: pip install 'tamp_planner[peers]'")


class BulletWorld:
    """PyBullet as planners use it: one jointed body and its contact query. `is_free` takes the first arm's joints."""

    def __init__(self, task: Task):
        self._client = client = pybullet.connect(pybullet.DIRECT)
        self._robot = _load(task.robot, client)
        details = [
            pybullet.getJointInfo(self._robot, j, client) for j in range(pybullet.getNumJoints(self._robot, client))
        ]
        joints = {joint[1].decode(): joint[0] for joint in details}
        links = {joint[12].decode(): joint[0] for joint in details} | {task.robot.root: -1}
        self._arm = [joints[name] for name in task.robot.arms[0].joints]
        for name, value in _all_values(task).items():
            pybullet.resetJointState(self._robot, joints[name], value, physicsClientId=client)
        for one, other in itertools.combinations(links, 2):
            if not _checked(task, one, other):
                pybullet.setCollisionFilterPair(self._robot, self._robot, links[one], links[other], 0, client)
        for body in task.scene.bodies.values():
            for part in body.parts:
                assert not isinstance(part.shape, Voxels)
                pose, shape = body.pose @ part.pose, shape_arguments(part.shape)
                number = pybullet.createCollisionShape(**shape, physicsClientId=client)
                pybullet.createMultiBody(0, number, -1, pose[:3, 3], quaternion(pose), physicsClientId=client)

    def __enter__(self) -> BulletWorld:
        return self

    def __exit__(self, *_: object) -> None:
        pybullet.disconnect(self._client)

    def is_free(self, values: Any) -> bool:
        for joint, value in zip(self._arm, values, strict=True):
            pybullet.resetJointState(self._robot, joint, value, physicsClientId=self._client)
        pybullet.performCollisionDetection(self._client)
        contacts = pybullet.getContactPoints(self._robot, physicsClientId=self._client)
        return all(contact[8] > -2 * MESH_MARGIN for contact in contacts)


class CoalWorld:
    """Pinocchio's kinematics and Coal's convex shapes, behind their broad phase."""

    def __init__(self, task: Task):
        import pinocchio

        self._pinocchio, self._model = pinocchio, pinocchio.buildModelFromXML(task.robot.description)
        self._shapes = shapes = pinocchio.GeometryModel()
        owners = [(link, part) for link, parts in task.robot.links.items() for part in parts]
        owners += [
            (b.name, Part(part.shape, b.pose @ part.pose)) for b in task.scene.bodies.values() for part in b.parts
        ]
        for number, (owner, part) in enumerate(owners):
            frame = self._model.frames[self._model.getFrameId(owner) if owner in task.robot.links else 0]
            place = frame.placement * pinocchio.SE3(part.pose)
            shapes.addGeometryObject(pinocchio.GeometryObject(str(number), frame.parentJoint, place, _coal(part.shape)))
        for (first, (one, _)), (second, (other, _)) in itertools.combinations(enumerate(owners), 2):
            if _checked(task, one, other):
                shapes.addCollisionPair(pinocchio.CollisionPair(first, second))
        self._data, self._shape_data = self._model.createData(), pinocchio.GeometryData(shapes)
        self._broad = pinocchio.BroadPhaseManager_DynamicAABBTreeCollisionManager(self._model, shapes, self._shape_data)
        values, names = _all_values(task), list(self._model.names)[1:]
        self._values = np.array([values[name] for name in names])
        self._arm = np.array([names.index(name) for name in task.robot.arms[0].joints])

    def is_free(self, values: Array) -> bool:
        self._values[self._arm] = values
        return not self._pinocchio.computeCollisions(self._model, self._data, self._broad, self._values, True)


def ompl_search(
    robot: Robot, is_free: Callable[[Any], bool], ends: Array, limit: float, step: float | None = None
) -> tuple[float, Array | None]:
    """Seconds to the first path of OMPL's RRTConnect, and the path. `step` replaces its default resolution."""
    from ompl import base, geometric, util

    util.setLogLevel(util.LOG_NONE)
    joints = [robot.joints[name] for name in robot.arms[0].joints]
    space, limits = base.RealVectorStateSpace(len(joints)), base.RealVectorBounds(len(joints))
    for index, joint in enumerate(joints):
        limits.setLow(index, joint.lower)
        limits.setHigh(index, joint.upper)
    space.setBounds(limits)
    states = [space.allocState() for _ in ends]
    for state, end in zip(states, ends, strict=True):
        for index, value in enumerate(end):
            state[index] = value
    setup = geometric.SimpleSetup(space)
    setup.setStateValidityChecker(lambda state: is_free([state[index] for index in range(len(joints))]))
    setup.setStartAndGoalStates(*states)
    setup.setPlanner(geometric.RRTConnect(setup.getSpaceInformation()))
    if step:
        setup.getSpaceInformation().setStateValidityCheckingResolution(step / space.getMaximumExtent())
    setup.setup()
    began = time.perf_counter()
    setup.solve(limit)
    seconds = time.perf_counter() - began
    if not setup.haveExactSolutionPath():
        return np.inf, None
    return seconds, np.array([[state[i] for i in range(len(joints))] for state in setup.getSolutionPath().getStates()])


def _load(robot: Robot, client: int) -> int:
    urdf = ET.fromstring(robot.description)
    for link in urdf.iter("link"):
        for visual in link.findall("visual"):
            link.remove(visual)
    for mesh in urdf.iter("mesh"):
        mesh.set("filename", str(Folder().find(mesh.attrib["filename"], robot.name)))
    flags = pybullet.URDF_USE_SELF_COLLISION
    with tempfile.TemporaryDirectory() as folder, silenced():
        ET.ElementTree(urdf).write(Path(folder, "robot.urdf"))
        return pybullet.loadURDF(f"{folder}/robot.urdf", useFixedBase=True, flags=flags, physicsClientId=client)


def _all_values(task: Task) -> dict[str, float]:
    moving = ((name, joint.mimic or Mimic(name)) for name, joint in task.robot.joints.items() if joint.kind != "fixed")
    return {name: mimic.multiplier * task.start[mimic.leader] + mimic.offset for name, mimic in moving}


def _checked(task: Task, one: str, other: str) -> bool:
    pair, movers = frozenset((one, other)), task.robot.movers
    if pair in task.robot.disabled_pairs or pair in task.scene.allowed_contacts:
        return False
    return movers.get(one, frozenset()) != movers.get(other, frozenset())


def _coal(shape: Shape) -> Any:
    import coal

    if isinstance(shape, Box):
        return coal.Box(*shape.size)
    if isinstance(shape, Cylinder):
        return coal.Cylinder(shape.radius, shape.height)
    assert isinstance(shape, Mesh)
    vertices, triangles = coal.StdVec_Vec3s(), coal.StdVec_Triangle()
    vertices.extend(np.asarray(shape.vertices, float))
    triangles.extend(coal.Triangle(*face) for face in shape.faces.tolist())
    return coal.Convex(vertices, triangles)
