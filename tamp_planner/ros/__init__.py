"""The ROS 2 nodes, and `TaskClient` for executives.

Three modules are nodes, and the rest are their parts:

- `task_planner` takes goals (`goal_*`), plans in other processes (`worker*`), moves the robot (`plan_runner`,
  `*_drives`), and reports (`diagnostics`, `display`).
- `reachability_graph` keeps the graph (`graph_keeper`), which planners ask through `graph_relay` and `graph_client`.
- `sim_robot` is the simulator behind a robot's interfaces (`sim_*`).

The first two follow the robot and MoveIt with a `scene_mirror`, made of `robot_*`, `transforms`, `scene_*` and
`planning_scene`. `stack` and `private_server` start the nodes without `ros2 launch`; `launch_*` and `gazebo`
serve the launch files.
"""

from __future__ import annotations

from typing import Any

__all__ = ["TaskClient"]


def __getattr__(name: str) -> Any:
    # Imported on first use, because the modules here that need no rclpy must load without it.
    if name != "TaskClient":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from tamp_planner.ros.task_client import TaskClient

    return TaskClient
