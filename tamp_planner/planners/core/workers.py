"""The workers beside the caller: processes on this machine, or tasks on a Ray cluster. One that dies is only missed."""

from __future__ import annotations

import contextvars
import logging
import os
import signal
import warnings
from collections.abc import Sequence
from contextlib import suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection, wait
from typing import Any, NoReturn

from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.plan import Plan
from tamp_planner.planners.core.attempt import Attempt
from tamp_planner.planners.core.budget import Budget
from tamp_planner.planners.core.request import Request
from tamp_planner.planners.core.warming import warm_up


class Forks:
    """Forked, because a fork is warm at once where a new process would take longer to start than a search takes."""

    def __init__(self, requests: Sequence[Request]):
        self._pids: list[int] = []
        self._pipes: list[Connection] = []
        for request in requests:
            answers, answer = Pipe(duplex=False)
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", DeprecationWarning)  # of other threads' locks, which a fork never takes
                pid = os.fork()
            if pid == 0:
                answers.close()
                _serve(request, answer)
            answer.close()
            self._pids.append(pid)
            self._pipes.append(answers)

    def results(self) -> list[Plan]:
        """Those that have come since the last call."""
        plans = []
        for pipe in [pipe for pipe in self._pipes if wait([pipe], 0)]:
            self._pipes.remove(pipe)
            with pipe, suppress(EOFError, OSError):
                plans.append(pipe.recv())
        return plans

    def close(self) -> None:
        for pid in self._pids:
            os.kill(pid, signal.SIGKILL)
        for pid in self._pids:
            os.waitpid(pid, 0)
        for pipe in self._pipes:
            pipe.close()


class RayTasks:
    def __init__(self, requests: Sequence[Request], address: str):
        self._ray = join_ray(address)
        remote = self._ray.remote(max_retries=1)(_attempt_elsewhere)
        self._running = [remote.remote(request) for request in requests]

    def results(self) -> list[Plan]:
        """Those that have come since the last call."""
        plans: list[Plan] = []
        if self._running:
            done, self._running = self._ray.wait(self._running, num_returns=len(self._running), timeout=0)
            for task in done:
                with suppress(self._ray.exceptions.RayError):
                    plans.append(self._ray.get(task))
        return plans

    def close(self) -> None:
        for task in self._running:
            self._ray.cancel(task)


def join_ray(address: str) -> Any:
    """The `ray` module, connected to a running cluster. It stays connected for later calls."""
    try:
        import ray
    except ImportError:
        raise InvalidRequest("a Ray address needs Ray: pip install 'tamp_planner[ray]'") from None
    if ":" not in address:  # Ray would start a cluster of its own for some words
        raise InvalidRequest(f"a Ray address is HOST:PORT, not '{address}'")
    try:
        ray.init(address, logging_level=logging.CRITICAL, log_to_driver=False, ignore_reinit_error=True)
    except (ConnectionError, ValueError, RuntimeError) as error:
        raise InvalidRequest(f"cannot join the Ray cluster at {address}: {error}") from None
    return ray


def _serve(request: Request, answer: Connection) -> NoReturn:
    try:
        parent = os.getppid()
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        attempt = Attempt(request, Budget(request.time_limit, lambda: os.getppid() != parent))
        # An empty context, so that the fork does not talk on the caller's connection to the reachability graph.
        answer.send(contextvars.Context().run(attempt.run))
    finally:
        os._exit(0)


def _attempt_elsewhere(request: Request) -> Plan:
    warm_up(request.task.robot, request.algorithm)
    return Attempt(request, Budget(request.time_limit)).run()
