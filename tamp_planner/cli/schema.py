"""`tamp schema`."""

from __future__ import annotations

import json

from tamp_planner.formats.task_schema import TASK


def schema() -> None:
    """Print the JSON Schema of the task file, for an editor to complete and check with."""
    print(json.dumps(TASK, indent=2))
