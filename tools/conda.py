"""Programs from conda-forge, installed with micromamba."""

from __future__ import annotations

import shutil
from collections.abc import Sequence
from pathlib import Path

from cache import folder_for, once
from system import SetupError, call

GAZEBO = ("python=3.11", "gz-sim8", "gz-sim8-python", "gz-math7-python", "sdformat14-python")  # Harmonic, as in Jazzy


def gazebo() -> Path:
    return environment("gazebo", "Gazebo (3 GB)", GAZEBO)


def environment(name: str, what: str, packages: Sequence[str]) -> Path:
    """The prefix that holds these packages."""
    folder = folder_for(name, tuple(packages))

    def build() -> None:
        if not shutil.which("micromamba"):
            raise SetupError(
                f"{what} comes from conda-forge, and micromamba, which installs it, is not on PATH. "
                "Install micromamba (https://mamba.readthedocs.io), then try again"
            )
        channel = ("--override-channels", "--channel", "conda-forge")
        call("micromamba", "create", "--yes", "--prefix", folder / "prefix", *channel, *packages)

    once(folder, f"installing {what} from conda-forge", build)
    return folder / "prefix"
