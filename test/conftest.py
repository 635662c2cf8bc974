"""Keeps the tests' ROS traffic to themselves, and makes hypothesis repeatable."""

import os

from hypothesis import HealthCheck, settings

from tamp_planner.ros.domain import private_domain

settings.register_profile(
    "repeatable",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("repeatable")


def pytest_configure(config):
    domain = private_domain()
    os.environ.update(domain.__enter__())
    config.add_cleanup(lambda: domain.__exit__(None, None, None))
