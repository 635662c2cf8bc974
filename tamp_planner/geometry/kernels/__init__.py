"""Compiled kinematics and collision, eight configurations at a time."""
