"""The outcomes of a request, and one exception class for each way to fail."""

from __future__ import annotations

from collections.abc import Iterable
from enum import IntEnum
from typing import ClassVar


class Status(IntEnum):
    """The value is PlanTask's `error_code`; `label` is the plan file's `status`."""

    SUCCESS = 0
    INVALID_REQUEST = 1
    INVALID_START = 2
    UNSOLVABLE = 3
    OUT_OF_REACH = 4
    NO_GRASP = 5
    NO_ROOM = 6
    BLOCKED = 7
    TIMEOUT = 8
    CANCELLED = 9
    SCENE_UNAVAILABLE = 10
    EXECUTION_FAILED = 11
    INTERNAL_ERROR = 12

    @property
    def label(self) -> str:
        return self.name.lower()


class TampError(Exception):
    """A failure with a status, a message that names the cause, and the scene objects concerned."""

    status: ClassVar[Status] = Status.INTERNAL_ERROR

    def __init__(self, message: str, objects: Iterable[str] = ()):
        super().__init__(message)
        self.objects = tuple(objects)


class InvalidRequest(TampError):
    status = Status.INVALID_REQUEST


class InvalidStart(TampError):
    status = Status.INVALID_START


class Unsolvable(TampError):
    status = Status.UNSOLVABLE


class OutOfReach(TampError):
    status = Status.OUT_OF_REACH


class NoGrasp(TampError):
    status = Status.NO_GRASP


class NoRoom(TampError):
    status = Status.NO_ROOM


class Blocked(TampError):
    status = Status.BLOCKED


class Timeout(TampError):
    status = Status.TIMEOUT


class Cancelled(TampError):
    status = Status.CANCELLED


class SceneUnavailable(TampError):
    status = Status.SCENE_UNAVAILABLE


class ExecutionFailed(TampError):
    status = Status.EXECUTION_FAILED


class InternalError(TampError):
    status = Status.INTERNAL_ERROR
