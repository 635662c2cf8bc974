"""Warm planning processes, so that a cancel, a hang or a crash never takes the node with it."""

from __future__ import annotations

import os
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

from tamp_planner.model.errors import Cancelled, InternalError, Timeout
from tamp_planner.model.plan import Plan
from tamp_planner.model.robot import Robot
from tamp_planner.model.task import Task
from tamp_planner.reachability.remote import Remote
from tamp_planner.ros.nodes import worker
from tamp_planner.ros.nodes.graph_relay import QUESTION, reply_to

POLL = 0.02
GRACE = 0.3  # seconds that a worker gets to answer after a cancel or the time limit, before we answer for it
GRACE_WITH_A_PLAN = 2.0  # a plan that is being improved is worth a longer wait
WIND_DOWN = 5.0  # seconds that it then gets to finish unseen, before it is replaced
RESTART_PAUSE = 1.0

Progress = Callable[[str, float | None], None]


class Worker:
    def __init__(self) -> None:
        ours, theirs = socket.socketpair()
        with theirs:
            self.process = subprocess.Popen(
                [sys.executable, "-m", worker.__name__, str(theirs.fileno())],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                preexec_fn=os.setpgrp,  # so that it can be ended with all that it starts
            )
        self.connection = Connection(ours.detach())
        self.warm_for: Robot | None = None
        self.answering = False
        self._packer = worker.Packer()

    @property
    def alive(self) -> bool:
        return self.process.poll() is None

    def ask(self, subject: Task | Robot, options: Mapping[str, Any] | None = None) -> None:
        parts = (body.parts for body in subject.scene.bodies.values()) if isinstance(subject, Task) else ()
        robot = subject.robot if isinstance(subject, Task) else subject
        self.answering = True
        self.connection.send_bytes(self._packer.pack((subject, options), [robot, *parts]))

    def hear(self, timeout: float, graph: Remote | None = None) -> tuple[str, Any]:
        """The next progress or answer, or ("nothing", None). Raises EOFError if the process has ended."""
        if not self.connection.poll(timeout):
            if not self.alive:  # a child of its own may still hold the socket open
                raise EOFError
            return "nothing", None
        kind, content = self.connection.recv()
        self.answering = kind != "answer"
        if kind == QUESTION:
            self.connection.send_bytes(reply_to(content, graph))
        return kind, content

    def kill(self) -> None:
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()


class WorkerPool:
    def __init__(self, size: int, robot: Robot):
        self.restarts = 0
        self._robot = robot
        self._all: set[Worker] = set()
        self._idle: list[Worker] = []
        self._changed = threading.Condition()
        self._warming = threading.Lock()  # one at a time, so that kernels are compiled once
        self._closed = False
        for _ in range(size):
            self._recover(None)

    @property
    def idle(self) -> int:
        return len(self._idle)

    @property
    def warming(self) -> bool:
        return self._warming.locked()

    def warm_for(self, robot: Robot) -> None:
        self._robot = robot
        self.heal()

    def heal(self) -> None:
        """Replace idle workers that have died, and warm those that have not met the robot."""
        with self._changed:
            for each in [each for each in self._idle if not each.alive or each.warm_for is not self._robot]:
                self._idle.remove(each)
                self._recover(each)

    def plan(
        self,
        task: Task,
        options: Mapping[str, Any],
        deadline: float,
        cancelled: Callable[[], bool],
        progress: Progress,
        graph: Remote | None = None,
    ) -> Plan:
        """Plan until `deadline` on the monotonic clock. Raises Cancelled, Timeout or InternalError."""
        chosen = self._take(deadline, cancelled)
        try:
            chosen.ask(task, {**options, "time_limit": max(deadline - time.monotonic(), 1e-3)})
            return _await_plan(chosen, deadline, cancelled, progress, graph)
        except (EOFError, OSError):
            chosen.kill()
            code = chosen.process.returncode
            cause = f"signal {-code}" if code < 0 else f"status {code}"
            raise InternalError(f"the planning process ended with {cause}; another is being started") from None
        finally:
            if chosen.answering:
                self._recover(chosen)
            else:
                self._release(chosen)

    def close(self) -> None:
        with self._changed:
            self._closed = True
            for each in self._all:
                each.kill()

    def _take(self, deadline: float, cancelled: Callable[[], bool]) -> Worker:
        with self._changed:
            while True:
                self.heal()
                if cancelled():
                    raise Cancelled("cancelled before planning began")
                if self._idle:
                    return self._idle.pop()
                if time.monotonic() > deadline:
                    cause = "compiling or loading its kernels" if self.warming else "busy with another goal"
                    raise Timeout(f"the time limit passed while every planning process was {cause}")
                self._changed.wait(POLL)

    def _release(self, ready: Worker) -> None:
        with self._changed:
            self._idle.append(ready)
            self._changed.notify()

    def _recover(self, used: Worker | None) -> None:
        threading.Thread(target=self._make_ready, args=(used,), name="worker recovery", daemon=True).start()

    def _make_ready(self, candidate: Worker | None) -> None:
        while not self._closed:
            try:
                if candidate and _finishes(candidate, WIND_DOWN) and candidate.warm_for is self._robot:
                    return self._release(candidate)
                with self._warming:
                    if candidate is None or candidate.answering or not candidate.alive:
                        candidate = self._replace(candidate)
                    candidate.warm_for = self._robot
                    candidate.ask(candidate.warm_for)
                    _finishes(candidate, float("inf"))
            except (EOFError, OSError):
                time.sleep(RESTART_PAUSE)

    def _replace(self, old: Worker | None) -> Worker:
        with self._changed:
            if self._closed:
                raise EOFError
            new = Worker()
            self._all.add(new)
            if old:
                old.kill()
                old.connection.close()
                self._all.remove(old)
                self.restarts += 1
            return new


def _finishes(busy: Worker, seconds: float) -> bool:
    deadline = time.monotonic() + seconds
    while busy.alive and busy.answering and time.monotonic() < deadline:
        busy.hear(0.2)
    return busy.alive and not busy.answering


def _await_plan(
    busy: Worker, deadline: float, cancelled: Callable[[], bool], progress: Progress, graph: Remote | None
) -> Plan:
    grace, told = GRACE, False
    while time.monotonic() < deadline + grace:
        kind, content = busy.hear(POLL, graph)
        if kind == "answer":
            return content
        if kind == "progress":
            progress(*content)
            grace = grace if content[1] is None else GRACE_WITH_A_PLAN
        if not told and cancelled():
            busy.connection.send_bytes(worker.CANCEL)
            deadline, told = min(deadline, time.monotonic()), True
    if told:
        raise Cancelled("cancelled during the search")
    busy.connection.send_bytes(worker.CANCEL)
    raise Timeout("the time limit passed in the middle of one step of the search")
