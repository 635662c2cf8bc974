"""The simulated robot: PyBullet physics behind controllers that behave like the real ones."""
