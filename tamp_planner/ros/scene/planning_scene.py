"""The state of a MoveIt planning scene, changed by PlanningScene messages under MoveIt's own rules."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from moveit_msgs.msg import AttachedCollisionObject, CollisionObject, RobotState
from moveit_msgs.msg import PlanningScene as SceneMessage
from octomap_msgs.msg import OctomapWithPose

from tamp_planner.model.errors import SceneUnavailable
from tamp_planner.model.pose import Pose, identity, inverse
from tamp_planner.model.shapes import Part
from tamp_planner.ros.conversions.poses import pose_from_msg, seconds, transform_from_msg
from tamp_planner.ros.scene.collision_matrix import CollisionMatrix
from tamp_planner.ros.scene.scene_object import SceneObject, added, appended, has_shapes, moved

OCTOMAP = "<octomap>"


class PlanningScene:
    """`locate` gives the pose of a robot link or TF frame in the planning `frame`, or None if it knows none.
    `recall` gives it at a past time, and is asked first for a message that has a stamp.

    MoveIt drops what it cannot apply. A planner must not overlook an obstacle, so an object that could not be placed
    stays in `unplaced`, with the reason, until it is placed or removed.
    """

    def __init__(
        self,
        frame: str,
        locate: Callable[[str], Pose | None],
        recall: Callable[[str, float], Pose | None] | None = None,
    ):
        self.frame = frame
        self.version = 0  # rises when anything that bears on collisions changes
        self.world: dict[str, SceneObject] = {}
        self.attached: dict[str, SceneObject] = {}
        self.unplaced: dict[str, tuple[CollisionObject | AttachedCollisionObject, str]] = {}
        self.matrix = CollisionMatrix()
        self.padding: dict[str, float] = {}
        self.scale: dict[str, float] = {}
        self.colors: dict[str, tuple[float, float, float, float]] = {}
        self.joints: dict[str, float] = {}  # those named by the message being applied, for `locate` to use
        self.virtual_joint = ""  # the planar or floating joint by which MoveIt's robot moves, if it has one
        self._locate, self._recall = locate, recall
        self._fixed_frames: dict[str, Pose] = {}
        self._octomap: OctomapWithPose | None = None
        self._octomap_stamp = 0.0
        self._voxels: tuple[Part, ...] | None = None
        self._earlier: dict[str, SceneObject] = {}

    def apply(self, message: SceneMessage) -> bool:
        """Apply a full scene or a diff. False if a world object failed; the rest is applied all the same."""
        world, attached = dict(self.world), dict(self.attached)
        settings = (self.matrix, dict(self.padding), dict(self.scale), self._octomap)
        unplaced = set(self.unplaced)
        self._earlier = world | attached
        if not message.is_diff:
            self.world, self.unplaced, self.colors = {}, {}, {}
        self._apply_frames(message)
        self._apply_robot_state(message.robot_state)
        self._apply_settings(message)
        outcomes = [self._apply_object(change) for change in message.world.collision_objects]
        if not message.is_diff or message.world.octomap.octomap.id or message.world.octomap.octomap.data:
            self._apply_octomap(message.world.octomap)
        self.joints, self._earlier = {}, {}
        unchanged = _same(world, self.world) and _same(attached, self.attached) and unplaced == set(self.unplaced)
        if not unchanged or settings != (self.matrix, self.padding, self.scale, self._octomap):
            self.version += 1
        return all(outcomes)

    def require_all_placed(self) -> None:
        """Try the unplaced objects again, since a frame may have become known. Raises SceneUnavailable."""
        retry = SceneMessage(is_diff=True, robot_state=RobotState(is_diff=True))
        for change, _ in self.unplaced.values():
            in_world = isinstance(change, CollisionObject)
            (retry.world.collision_objects if in_world else retry.robot_state.attached_collision_objects).append(change)
        if self.unplaced:
            self.apply(retry)
        for name, (_, reason) in self.unplaced.items():
            raise SceneUnavailable(f"the scene's object '{name}' cannot be placed: {reason}", [name])

    def octomap(self) -> tuple[tuple[Part, ...], Pose] | None:
        """The occupied cells and their pose. A map is decoded only when it is asked for. Raises ValueError."""
        if self._octomap is None:
            return None
        if self._voxels is None:
            from tamp_planner.ros.conversions.octomap import (
                voxels_from_msg,
            )  # numba is slow to import, and most scenes have no map

            voxels = voxels_from_msg(self._octomap.octomap)
            self._voxels = (Part(voxels),) if voxels else ()
        frame = self.pose_of(self._octomap.header.frame_id or self.frame, self._octomap_stamp)
        return (self._voxels, frame @ pose_from_msg(self._octomap.origin)) if self._voxels else None

    def pose_of(self, frame: str, stamp: float = 0.0) -> Pose:
        """A link, TF frame, object, `object/subframe` or fixed frame, in the planning frame. Raises ValueError."""
        frame = frame.removeprefix("/")
        if frame and frame == self.frame:
            return identity()
        if frame and stamp and self._recall and (pose := self._recall(frame, stamp)) is not None:
            return pose
        for pose_in in (self._locate, self._object_frame, self._fixed_frames.get):
            if (pose := pose_in(frame)) is not None:
                return pose
        raise ValueError(f"its frame '{frame}' is unknown: no transform leads from it to '{self.frame}'")

    def _object_frame(self, frame: str) -> Pose | None:
        for name, subframe in ((frame, ""), frame.rpartition("/")[::2]):
            found = self.attached.get(name) or self.world.get(name)
            if found and (not subframe or subframe in found.subframes):
                pose = self.pose_of(found.link) @ found.pose if found.link else found.pose
                return pose @ found.subframes[subframe] if subframe else pose
        return None

    def _apply_frames(self, message: SceneMessage) -> None:
        for entry in message.fixed_frame_transforms:  # named the reverse of TF
            planning_frame = entry.child_frame_id.removeprefix("/")
            if planning_frame and planning_frame != self.frame and not message.is_diff:
                self.frame, self._fixed_frames = planning_frame, {}
            if planning_frame == self.frame:
                try:
                    self._fixed_frames[entry.header.frame_id.removeprefix("/")] = transform_from_msg(entry.transform)
                except ValueError:
                    continue

    def _apply_settings(self, message: SceneMessage) -> None:
        if not message.is_diff or message.allowed_collision_matrix.entry_names:
            self.matrix = CollisionMatrix.from_msg(message.allowed_collision_matrix)
        self.padding.update((entry.link_name, entry.padding) for entry in message.link_padding)
        self.scale.update((entry.link_name, entry.scale) for entry in message.link_scale)
        self.colors.update((c.id, (c.color.r, c.color.g, c.color.b, c.color.a)) for c in message.object_colors)

    def _apply_octomap(self, message: OctomapWithPose) -> None:
        octomap = message if message.octomap.data else None
        if octomap is not None:
            self._octomap_stamp = seconds(octomap.header.stamp)
            octomap.header.stamp = octomap.octomap.header.stamp = type(octomap.header.stamp)()
        if octomap != self._octomap:
            self._octomap, self._voxels = octomap, None

    def _apply_robot_state(self, state: RobotState) -> None:
        self.joints = dict(zip(state.joint_state.name, state.joint_state.position, strict=False))
        self.virtual_joint = next(iter(state.multi_dof_joint_state.joint_names), self.virtual_joint)
        if not state.is_diff and (state.joint_state.name or state.multi_dof_joint_state.joint_names):
            self.attached = {}
        for change in state.attached_collision_objects:
            try:
                if change.object.operation == CollisionObject.REMOVE:
                    self._detach(change.object.id, change.link_name)
                elif change.object.operation != CollisionObject.MOVE:
                    self._attach(change)
            except ValueError as error:
                if has_shapes(change.object):
                    self.unplaced[change.object.id] = (change, str(error))

    def _attach(self, change: AttachedCollisionObject) -> None:
        name, link, touch_links = change.object.id, change.link_name, frozenset(change.touch_links)
        if has_shapes(change.object):
            frame = change.object.header.frame_id.removeprefix("/")
            header_pose = identity() if frame in (link, "") else inverse(self.pose_of(link)) @ self.pose_of(frame)
            if change.object.operation == CollisionObject.APPEND and name in self.attached:
                found = appended(change.object, header_pose, self.attached[name])
                touch_links |= found.touch_links
            else:
                found = added(change.object, header_pose, self._earlier.get(name))
        elif name in self.world:
            found = replace(self.world[name], pose=inverse(self.pose_of(link)) @ self.world[name].pose)
        else:
            return
        self.attached[name] = replace(found, link=link, touch_links=touch_links)
        self.world.pop(name, None)
        self.unplaced.pop(name, None)

    def _detach(self, name: str, link: str) -> None:
        if name in self.unplaced and isinstance(self.unplaced[name][0], AttachedCollisionObject):
            del self.unplaced[name]
        for other, found in list(self.attached.items()):
            if name in ("", other) and link in ("", found.link):
                del self.attached[other]
                pose = self.pose_of(found.link) @ found.pose
                self.world.setdefault(other, SceneObject(found.geometry, pose, found.subframes))

    def _apply_object(self, change: CollisionObject) -> bool:
        name, operation = change.id, change.operation
        if name == OCTOMAP or (operation == CollisionObject.MOVE and name not in self.world):
            return False
        if operation == CollisionObject.REMOVE:
            return self._remove(name)
        try:
            header_pose = self.pose_of(change.header.frame_id, seconds(change.header.stamp))
            if operation == CollisionObject.ADD:
                self.world[name] = added(change, header_pose, self._earlier.get(name))
            elif operation == CollisionObject.APPEND:
                self.world[name] = appended(change, header_pose, self.world.get(name))
            elif operation == CollisionObject.MOVE:
                self.world[name] = moved(change, header_pose, self.world[name])
            else:
                raise ValueError(f"{operation!r} is no operation")
        except ValueError as error:
            if has_shapes(change) or name in self.world:
                self.unplaced[name] = (change, str(error))
            return False
        self.unplaced.pop(name, None)
        return True

    def _remove(self, name: str) -> bool:
        known = name in self.world
        for each in [name] if name else [*self.world, *self.unplaced]:
            self.unplaced.pop(each, None)
            if self.world.pop(each, None):
                self.colors.pop(each, None)
                self.matrix = self.matrix.without(each)
        return known or not name


def _same(before: dict[str, SceneObject], after: dict[str, SceneObject]) -> bool:
    return len(before) == len(after) and all(
        found is before.get(name) or found.same_as(before.get(name)) for name, found in after.items()
    )
