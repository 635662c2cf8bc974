"""The ROS 2 nodes, and `TaskClient` for executives.

The modules here are programs: the nodes `task_planner`, `reachability_graph` and `sim_robot`, and `launch_*` for the
launch files. The folders hold their parts.
"""

from __future__ import annotations

from typing import Any

__all__ = ["TaskClient"]


def __getattr__(name: str) -> Any:
    # Imported on first use, because the modules here that need no rclpy must load without it.
    if name != "TaskClient":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from tamp_planner.ros.clients.task_client import TaskClient

    return TaskClient
