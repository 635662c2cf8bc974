"""How task_planner puts its workers' queries to the reachability_graph node."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from geometry_msgs.msg import Point
from rclpy.client import Client
from rclpy.node import Node

from tamp_planner.model.errors import Status
from tamp_planner.model.task import Task
from tamp_planner.reachability.remote import Question, Remote, Unanswered
from tamp_planner.reachability.solution import Solution
from tamp_planner.ros.runtime.service_calls import call, within
from tamp_planner.srv import GetReachabilityStatus, QueryReachability

QUERY, STATUS, RESET = "reachability/query", "reachability/status", "reachability/reset"
PATIENCE = 1.0  # seconds for one answer, after which a goal does without the node


class GraphClient:
    """Another thread must spin `node`."""

    def __init__(self, node: Node):
        self._query = node.create_client(QueryReachability, QUERY)
        self._status = node.create_client(GetReachabilityStatus, STATUS)

    @property
    def is_up(self) -> bool:
        return bool(self._query.service_is_ready() and self._status.service_is_ready())

    def remote_for(self, task: Task, cancelled: Callable[[], bool] = bool) -> Remote:
        """It answers only if the node is up and knows the task's robot and objects, which a goal's text may add to."""

        def ask(client: Client, request: Any) -> Any:
            waiting = within(PATIENCE)
            response = self.is_up and call(client, request, lambda: waiting() and not cancelled())
            if not response:
                raise Unanswered
            return response

        @cache
        def sees_the_task() -> bool:
            status = ask(self._status, GetReachabilityStatus.Request())
            return bool(status.ready and status.robot == task.robot.name and {*status.objects} == {*task.scene.bodies})

        def remote(question: Question) -> Solution | None:
            if not sees_the_task():
                raise Unanswered
            start, goal = (Point(x=x, y=y, z=z) for x, y, z in (question.start, question.goal))
            answer = ask(
                self._query, QueryReachability.Request(start=start, goal=goal, ignored_objects=question.ignored)
            )
            if answer.error_code == Status.OUT_OF_REACH:
                return None
            if answer.error_code or tuple(answer.path.joint_names) != task.robot.driven:
                raise Unanswered
            path = np.array([point.positions for point in answer.path.points])
            return Solution(path, answer.cost, stored=answer.from_library)

        return remote
