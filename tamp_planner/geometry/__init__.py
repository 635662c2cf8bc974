"""Compiled kinematics and collision, relations between bodies, and the PyBullet mirror."""
