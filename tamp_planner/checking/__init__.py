"""Checking plans in the PyBullet mirror."""
