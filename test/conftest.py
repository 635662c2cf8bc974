"""Keeps the tests' ROS traffic to themselves, and makes hypothesis repeatable."""

import os
import tempfile
from contextlib import ExitStack

from hypothesis import HealthCheck, settings

from tamp_planner.ros.runtime.domain import private_domain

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
    held = ExitStack()
    config.add_cleanup(held.close)
    os.environ.update(
        held.enter_context(private_domain()), ROS_LOG_DIR=held.enter_context(tempfile.TemporaryDirectory())
    )
