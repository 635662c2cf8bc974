"""A ROS domain of one's own, so that a demo, test or benchmark never finds, and moves, a real robot."""

from __future__ import annotations

import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager

from tamp_planner.model.errors import InternalError

# DDS derives its ports from the domain. These stay below Linux's ephemeral ports, and above the ids people choose.
DOMAINS = range(101, 60, -1)
FIRST_DDS_PORT, PORTS_PER_DOMAIN = 7400, 250


@contextmanager
def private_domain() -> Iterator[dict[str, str]]:
    """Environment variables that confine ROS to this machine, on a domain that is reserved until the block ends."""
    for domain in DOMAINS:
        if str(domain) == os.environ.get("ROS_DOMAIN_ID") or _in_use(domain):
            continue
        with socket.socket(socket.AF_UNIX) as reservation:
            try:
                reservation.bind(f"\0tamp_planner/domain/{domain}")  # the kernel frees it however we end
            except OSError:
                continue
            yield _confinement(domain)
            return
    raise InternalError(f"the ROS domains {min(DOMAINS)} to {max(DOMAINS)} are all in use on this machine")


def _in_use(domain: int) -> bool:
    """Whether a node on this machine holds the discovery port of the domain's first participant."""
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        try:
            probe.bind(("127.0.0.1", FIRST_DDS_PORT + PORTS_PER_DOMAIN * domain + 10))
        except OSError:
            return True
    return False


def _confinement(domain: int) -> dict[str, str]:
    cleared = ("ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER", "CYCLONEDDS_URI", "FASTRTPS_DEFAULT_PROFILES_FILE")
    variables = {name: "" for name in cleared if name in os.environ}
    if os.environ.get("ROS_DISTRO") == "humble":
        variables["ROS_LOCALHOST_ONLY"] = "1"
    return {**variables, "ROS_DOMAIN_ID": str(domain), "ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST"}
