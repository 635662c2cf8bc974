"""Gazebo: the files that a launch gives it, and the node that tells the planner where its objects are.

`files` writes a simulation's folder from `world`, `objects`, `robot` (with `hands`) and `move_group`. `scene_node`
runs `perception`.
"""
