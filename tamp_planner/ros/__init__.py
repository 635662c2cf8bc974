"""The ROS 2 nodes, and `TaskClient` for executives."""
