"""The gazebo_scene node, between poses as ros_gz_bridge sends them and a planner's mirror, over real DDS."""

import itertools
from contextlib import ExitStack
from dataclasses import replace

import pytest
import rclpy
from geometry_msgs.msg import TransformStamped
from moveit_standin import eventually
from rclpy.parameter import Parameter
from rclpy.signals import SignalHandlerOptions
from tf2_msgs.msg import TFMessage

from tamp_planner.formats.task_file import load_task
from tamp_planner.model.pose import translation
from tamp_planner.model.scene import Scene
from tamp_planner.ros.conversions.poses import transform_to_msg
from tamp_planner.ros.gazebo.scene_node import GazeboScene
from tamp_planner.ros.runtime.parameters import Parameters
from tamp_planner.ros.runtime.qos import LATCHED
from tamp_planner.ros.runtime.service_calls import within
from tamp_planner.ros.runtime.spinning import Spinner
from tamp_planner.ros.scene.live_world import LiveWorld
from tamp_planner.ros.scene.monitor import SceneMonitor
from tamp_planner.ros.scene.server import SceneServer

TASK = """
robot: panda
objects:
  table: {box: [0.6, 1.0, 0.04], pose: [0.55, 0, -0.02]}
  red cup: {cylinder: {radius: 0.03, height: 0.1}, pose: [0.5, -0.25, 0.05], movable: true}
  lid: {box: [0.06, 0.06, 0.02], pose: [0.5, 0.2, 0.01], movable: true}
goal: (on lid table)
"""
_numbers = itertools.count()


class EmptyMoveGroup(SceneServer):
    def __init__(self, node, task):
        super().__init__(node, replace(task, scene=Scene()))
        node.create_timer(0.25, self.publish_changes)

    def _locate(self, frame):
        return self._robot.link_poses({}).get(frame)


class Graph(ExitStack):
    def __init__(self, path, beside_move_group):
        super().__init__()
        context, self.task = rclpy.Context(), load_task(path)
        rclpy.init(args=[], context=context, signal_handler_options=SignalHandlerOptions.NO)
        self.callback(context.shutdown)
        common = {"context": context, "namespace": f"gazebo{next(_numbers)}"}
        own = [Parameter("task_file", value=str(path)), Parameter("serve_scene", value=not beside_move_group)]
        scene, tester = GazeboScene(parameter_overrides=own, **common), rclpy.create_node("tester", **common)
        self.mirror = SceneMonitor(tester, Parameters(robot="panda"))
        self.mirror.scene.joints = self.task.start
        self.world = LiveWorld(self.mirror, self.task.robot, None, "", Parameters())
        self._poses = tester.create_publisher(TFMessage, "gazebo/poses", 10)
        hand = transform("panda_link0", "panda_hand", self.task.robot.link_poses({})["panda_hand"])
        tester.create_publisher(TFMessage, "/tf_static", LATCHED).publish(hand)
        nodes = [scene, tester]
        if beside_move_group:
            nodes.append(rclpy.create_node("move_group", **common))
            EmptyMoveGroup(nodes[-1], self.task)
        for node in nodes:
            self.callback(node.destroy_node)
            self.callback(Spinner(node).stop)
        self.callback(scene.close)
        eventually(lambda: self.fetch() and len(self.mirror.scene.world) == 3)

    def fetch(self):
        return self.mirror.feed.refresh(within(60))

    def report(self, **heights):
        """Have Gazebo report its models at these heights, until the last of them is there in the planner's scene."""

        def arrived():
            for model, height in heights.items():
                self._poses.publish(transform("tamp_planner", model, translation((0.4, 0, height))))
            found = self.mirror.scene.world.get(model.replace("_", " "))
            return found and found.pose[2, 3] == pytest.approx(height)

        eventually(arrived)


def transform(parent, child, pose):
    sent = TransformStamped(child_frame_id=child, transform=transform_to_msg(pose))
    sent.header.frame_id = parent
    return TFMessage(transforms=[sent])


@pytest.fixture(params=[False, True], ids=["alone", "beside move_group"])
def graph(request, tmp_path):
    (tmp_path / "task.yaml").write_text(TASK)
    with Graph(tmp_path / "task.yaml", request.param) as started:
        yield started


def test_objects_start_as_the_task_has_them_and_then_follow_gazebo(graph):
    for name, found in graph.mirror.scene.world.items():
        assert found.pose == pytest.approx(graph.task.scene.bodies[name].pose)
    graph.report(unknown=1.0, lid=float("nan"), red_cup=0.3)
    assert set(graph.mirror.scene.world) == {"table", "red cup", "lid"}
    assert graph.mirror.scene.world["lid"].pose[2, 3] == pytest.approx(0.01)


def test_a_held_object_is_left_to_the_hand_until_it_is_let_go(graph):
    graph.report(red_cup=0.3)
    graph.world.attach("red cup", "panda_hand")
    graph.report(red_cup=0.4, lid=0.2)
    graph.report(red_cup=0.4, lid=0.1)
    assert graph.fetch() and set(graph.mirror.scene.attached) == {"red cup"}
    assert "red cup" not in graph.mirror.scene.world
    graph.world.detach("red cup")
    graph.report(red_cup=0.4)
