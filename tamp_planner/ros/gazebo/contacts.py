"""Collision bitmasks: in Gazebo, two shapes collide only if their masks share a bit."""

FIXED = 0b001
ARTICULATED = 0b010  # runners and hinges are not modelled, so a drawer or door must not rub on its cabinet
FLOOR = 0b100
BASE = FIXED | ARTICULATED  # a mobile base rides on its three joints, and would drag on the floor
EVERYTHING = 0xFF

BITMASK = "surface/contact/collide_bitmask"  # its place in a <collision>
