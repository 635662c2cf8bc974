"""Task and motion planning: `load_task`, `plan` and `validate`."""

from __future__ import annotations

from importlib import import_module
from pkgutil import extend_path
from typing import Any

# The generated `action`, `msg` and `srv` modules may live in another folder of this package's name.
__path__ = extend_path(__path__, __name__)

# Imported on first use, because numba and PyBullet take a second that `tamp --help` should not pay.
_EXPORTS = {
    "load_task": "tamp_planner.formats.task_file",
    "load_plan": "tamp_planner.formats.plan_file",
    "save_plan": "tamp_planner.formats.plan_file",
    "plan": "tamp_planner.planners.planning",
    "validate": "tamp_planner.checking.validation",
    "Plan": "tamp_planner.model.plan",
    "Task": "tamp_planner.model.task",
    "Status": "tamp_planner.model.errors",
    "TampError": "tamp_planner.model.errors",
}
__all__ = list(_EXPORTS)


def __getattr__(name: str) -> Any:
    if name not in _EXPORTS:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_EXPORTS[name]), name)
