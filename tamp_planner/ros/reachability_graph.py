"""The reachability_graph node: it keeps a graph of the live scene and a library of solutions, and answers queries."""

from __future__ import annotations

import math
import sys
import threading
import time
import traceback
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import Any

from platformdirs import user_cache_path
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node
from rclpy.qos import QoSProfile
from rclpy.task import Future
from trajectory_msgs.msg import JointTrajectoryPoint
from visualization_msgs.msg import MarkerArray

from tamp_planner.model.errors import Status, TampError
from tamp_planner.reachability.library import DEFAULT_MEGABYTES, Library
from tamp_planner.reachability.settings import MOST_NEIGHBOURS, MOST_NODES, GraphSettings
from tamp_planner.ros.conversions.graph_markers import graph_markers
from tamp_planner.ros.nodes.graph_client import QUERY, RESET, STATUS
from tamp_planner.ros.nodes.graph_keeper import GraphKeeper
from tamp_planner.ros.runtime.parameters import Parameters, declare_parameter
from tamp_planner.ros.runtime.qos import LATCHED
from tamp_planner.ros.runtime.spinning import run_node
from tamp_planner.ros.scene.monitor import SceneMonitor
from tamp_planner.srv import GetReachabilityStatus, QueryReachability, ResetReachability

UPKEEP_PERIOD = 1.0
LIVE_NODES = 1000  # a graph that lasts can afford more than one built for a single plan


class ReachabilityGraph(Node):
    """Callbacks only follow the scene. One other thread owns graph and library, and takes requests in turn."""

    def __init__(self, **options: Any):
        super().__init__("reachability_graph", **options)
        Parameters.declare(self)
        parameters, self._closing = Parameters.read(self), threading.Event()
        declare = partial(declare_parameter, self)
        settings = GraphSettings(
            declare("nodes", LIVE_NODES, "Nodes sampled for the graph", (1, MOST_NODES)),
            declare("neighbours", GraphSettings.neighbours, "Edges from a new node", (1, MOST_NEIGHBOURS)),
        )
        default = str(user_cache_path("tamp_planner") / "solutions.sqlite")
        self._library = Library(
            declare("library", default, "The SQLite file of solutions. Empty: keep them in memory"),
            declare("library_megabytes", DEFAULT_MEGABYTES, "Beyond this, the least used go", (0.05, 65536.0)),
            lambda text: self.get_logger().warning(text),
        )
        self._monitor = SceneMonitor(self, parameters)
        self._keeper = GraphKeeper(self._monitor, parameters, settings, self._library, self._closing.is_set)
        self._markers = self.create_publisher(MarkerArray, "reachability/markers", LATCHED)
        self._shown: tuple[object, ...] = ()
        self._thread = ThreadPoolExecutor(1, "graph")
        self._upkeep = self._thread.submit(self._keeper.warm_up)
        self._serve(QueryReachability, QUERY, self._query)
        self._serve(GetReachabilityStatus, STATUS, self._status, self._status_while_warming)
        self._serve(ResetReachability, RESET, self._reset)
        threading.Thread(target=self._keep_ready, name="upkeep", daemon=True).start()

    def close(self) -> None:
        self._closing.set()
        self._thread.shutdown()
        self._library.close()

    def _serve(
        self, kind: Any, name: str, answer: Callable[[Any, Any], None], at_once: Callable[[Any], bool] | None = None
    ) -> None:
        def work(request: Any, response: Any) -> None:
            try:
                answer(request, response)
            except TampError as error:
                _refuse(response, error.status, str(error))
            except Exception as error:  # one bad request must not end the service for the other clients
                self.get_logger().error(traceback.format_exc())
                _refuse(response, Status.INTERNAL_ERROR, f"{type(error).__name__}: {error}")

        async def callback(request: Any, response: Any) -> Any:
            if self._closing.is_set():
                _refuse(response, Status.CANCELLED, "the node is shutting down")
            elif not (at_once and at_once(response)):
                executor = self.executor
                assert executor
                done: Any = Future(executor=executor)
                job = self._thread.submit(work, request, response)
                job.add_done_callback(lambda _: executor.create_task(done.set_result, None))
                await done
            return response

        self.create_service(
            kind, name, callback, callback_group=ReentrantCallbackGroup(), qos_profile=QoSProfile(depth=256)
        )

    def _query(self, request: Any, response: Any) -> None:
        reachability, began = self._keeper.current(request.ignored_objects), time.perf_counter()
        try:
            solution = reachability.query(*((end.x, end.y, end.z) for end in (request.start, request.goal)))
        finally:
            response.query_time = time.perf_counter() - began
        robot = reachability.surroundings.context.robot
        response.cost, response.from_library = solution.cost, solution.stored
        response.path.header.frame_id, response.path.joint_names = self._monitor.state.world_frame(robot), robot.driven
        response.path.points = [JointTrajectoryPoint(positions=row) for row in solution.path.tolist()]

    def _status_while_warming(self, response: Any) -> bool:
        response.message = "" if self._keeper.is_warm else "compiling or loading its kernels"
        return bool(response.message)

    def _status(self, _: Any, response: Any) -> None:
        library = self._library
        response.solutions, response.library_bytes = len(library), library.size
        response.library_file = str(library.file or "")
        reachability = self._keeper.current(patient=False)
        graph, context = reachability.graph, reachability.surroundings.context
        response.ready, response.robot, response.objects = True, context.robot.name, sorted(context.index)
        response.nodes, response.edges, response.blocked_edges = len(graph.edges), graph.edge_count, len(graph.blocked)
        response.hits, response.misses = reachability.hits, reachability.misses

    def _reset(self, request: Any, response: Any) -> None:
        self._keeper.reset()
        if not request.keep_library:
            self._library.clear()
        response.success = request.keep_library or not len(self._library)
        response.message = "" if response.success else f"{self._library.file} is locked or read-only"

    def _keep_ready(self) -> None:
        while not self._closing.wait(UPKEEP_PERIOD):
            with suppress(RuntimeError):  # shut down meanwhile
                if self._upkeep.done():
                    self._upkeep = self._thread.submit(self._follow_and_show)

    def _follow_and_show(self) -> None:
        """Bring the graph up to date, so that no query pays for that. A request says what is wrong, if any is."""
        with suppress(TampError):
            graph = self._keeper.current(patient=False).graph
            state = (graph, len(graph.nodes.costs), len(graph.edges), len(graph.checked), len(graph.blocked))
            if state != self._shown and self._markers.get_subscription_count():
                frame = self._monitor.state.world_frame(graph.surroundings.context.robot)
                self._markers.publish(graph_markers(graph, frame))
                self._shown = state


def _refuse(response: Any, status: Status, message: str) -> None:
    response.message = message
    if hasattr(response, "error_code"):
        response.error_code, response.cost = int(status), math.inf


def main(argv: Sequence[str] | None = None) -> int:
    return run_node(ReachabilityGraph, argv)


if __name__ == "__main__":
    sys.exit(main())
