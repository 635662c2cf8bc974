"""Running jobs in this process, in several on this machine, or on a Ray cluster, with the same results."""

from __future__ import annotations

import itertools
import multiprocessing
import signal
from collections.abc import Callable, Iterable, Iterator
from concurrent import futures
from concurrent.futures.process import BrokenProcessPool
from typing import Any, NamedTuple

from tamp_planner.model.errors import InternalError

RETRIES = 2


class Job(NamedTuple):
    tag: Any
    function: Callable[..., Any]
    arguments: tuple[Any, ...]


def completed(jobs: Iterable[Job], count: int | None, address: str | None) -> Iterator[tuple[Any, Any]]:
    """Each job's tag and result, as they finish. A job whose worker dies is tried again; in the end it gives None."""
    if address:
        return _on_ray(iter(jobs), count, address)
    if count and count > 1:
        return _on_processes(iter(jobs), count)
    return ((job.tag, job.function(*job.arguments)) for job in jobs)


def in_own_process(function: Callable[..., Any], *arguments: Any) -> Any:
    """The result of a function that never gives None, from a new process."""
    ((_, result),) = _on_processes(iter([Job(None, function, arguments)]), 1)
    if result is None:
        raise InternalError(f"the process that ran {function.__name__} died")
    return result


def _on_processes(jobs: Iterator[Job], count: int) -> Iterator[tuple[Any, Any]]:
    """A pool for each worker, because one death breaks a whole pool."""
    running: dict[futures.Future[Any], tuple[Job, futures.ProcessPoolExecutor, int]] = {}
    others = set(multiprocessing.active_children())

    def start(job: Job, pool: futures.ProcessPoolExecutor | None = None, deaths: int = 0) -> None:
        pool = pool or futures.ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
        # The worker inherits the mask, so it is deaf to the terminal's Ctrl-C even while it starts.
        before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            running[pool.submit(job.function, *job.arguments)] = job, pool, deaths
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)

    try:
        for job in itertools.islice(jobs, count):
            start(job)
        while running:
            future = futures.wait(running, return_when=futures.FIRST_COMPLETED).done.pop()
            job, pool, deaths = running.pop(future)
            died = isinstance(future.exception(), BrokenProcessPool)
            if died and deaths < RETRIES:
                start(job, None, deaths + 1)
                continue
            yield job.tag, None if died else future.result()
            if following := next(jobs, None):
                start(following, None if died else pool)
            else:
                pool.shutdown()
    finally:
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()


def _on_ray(jobs: Iterator[Job], count: int | None, address: str) -> Iterator[tuple[Any, Any]]:
    from tamp_planner.planners.core.workers import join_ray

    ray = join_ray(address)
    try:
        remote = ray.remote(max_retries=RETRIES)(_call)
        running: dict[Any, Job] = {}
        while True:
            room = (count or max(1, int(ray.cluster_resources().get("CPU", 1)))) - len(running)
            running |= {remote.remote(job.function, job.arguments): job for job in itertools.islice(jobs, max(0, room))}
            if not running:
                return
            (done,), _ = ray.wait(list(running))
            try:
                result = ray.get(done)
            except (ray.exceptions.WorkerCrashedError, ray.exceptions.NodeDiedError):
                result = None
            yield running.pop(done).tag, result
    finally:
        ray.shutdown()


def _call(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    return function(*arguments)
