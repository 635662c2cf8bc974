"""The parts of the task_planner and reachability_graph nodes."""
