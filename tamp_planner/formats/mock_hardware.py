"""Which joints a URDF's ros2_control tags hand to mock hardware, which reports whatever it is commanded."""

from __future__ import annotations

from functools import lru_cache
from xml.etree import ElementTree

MOCK_PLUGINS = ("mock_components/", "fake_components/")


@lru_cache(maxsize=4)
def mocked_joints(description: str) -> frozenset[str]:
    """`description` is the text of a URDF that has already been read."""
    if not any(plugin in description for plugin in MOCK_PLUGINS):
        return frozenset()
    return frozenset(
        joint.get("name", "")
        for system in ElementTree.fromstring(description.lstrip()).iter("ros2_control")
        if system.findtext("hardware/plugin", "").strip().startswith(MOCK_PLUGINS)
        for joint in system.findall("joint")
    )
