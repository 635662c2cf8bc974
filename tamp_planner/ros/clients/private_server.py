"""The nodes on a ROS domain of their own, with a client: what the demo and the benchmarks run against."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from tamp_planner.model.errors import TampError
from tamp_planner.ros.clients.readiness import PARTS, Readiness
from tamp_planner.ros.clients.stack import GRAPH, PLANNER, Stack, parameter_arguments
from tamp_planner.ros.clients.task_client import TaskClient
from tamp_planner.ros.runtime.domain import private_domain

START_TIME = 600.0  # the first start compiles the kernels
LOG_LINES = 15


@dataclass(frozen=True)
class PrivateServer:
    stack: Stack
    client: TaskClient
    readiness: Readiness

    def wait_until_ready(self, show: Callable[[str], None] = lambda _: None, parts: Collection[str] = PARTS) -> None:
        def meanwhile(lack: str) -> None:
            self.stack.supervise()
            show(lack)

        self.readiness.wait(START_TIME, meanwhile, parts)


@contextmanager
def private_server(
    ros_arguments: Sequence[str] = (), simulate: Path | None = None, nodes: Sequence[str] = (PLANNER, GRAPH)
) -> Iterator[PrivateServer]:
    """The nodes' output is kept back, and shown only with an error that a node's end caused."""
    with ExitStack() as held:
        folder = held.enter_context(tempfile.TemporaryDirectory(prefix="tamp_planner-"))
        held.enter_context(_environment({**held.enter_context(private_domain()), "ROS_LOG_DIR": folder}))
        log = held.enter_context(open(Path(folder, "nodes.log"), "a+", errors="replace"))
        arguments = [*parameter_arguments({"library": ""}), *ros_arguments]  # without the user's stored solutions
        stack = held.enter_context(Stack(arguments, simulate, nodes, log))
        client = held.enter_context(TaskClient(ros_args=[]))
        try:
            yield PrivateServer(stack, client, Readiness(client.node))
        except (TampError, ConnectionError) as error:
            if all(process.poll() is None for process in stack.processes.values()):
                raise
            log.seek(0)
            raise type(error)(f"{error}. The nodes' last output:\n{''.join(log.readlines()[-LOG_LINES:])}") from None


@contextmanager
def _environment(variables: dict[str, str]) -> Iterator[None]:
    before = {name: os.environ[name] for name in variables if name in os.environ}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name in variables:
            del os.environ[name]
        os.environ.update(before)
