"""The scene monitor: the robot's state and MoveIt's planning scene, as a task."""
