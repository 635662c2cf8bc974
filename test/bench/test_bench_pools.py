"""Runs give the same results in this process, in several, and on a Ray cluster, and outlive a lost worker."""

import json
import multiprocessing
import os
import secrets
import signal
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pytest

from tamp_planner import load_task, plan, validate
from tamp_planner.bench.pools import Job, completed, in_own_process
from tamp_planner.bench.request import Request
from tamp_planner.bench.suites import run_suite
from tamp_planner.checking.validation import fault_in_steps
from tamp_planner.formats.folders import shipped_folder
from tamp_planner.model.errors import InternalError
from tamp_planner.planners.core.algorithms import settings_of
from tamp_planner.planners.core.request import Request as PlanningRequest
from tamp_planner.planners.core.workers import RayTasks

DIE_ONCE = "'survived' if os.path.exists(marker) else (open(marker, 'w'), os._exit(1))"


def mortal_jobs(marker):
    """They use only the standard library, so a worker starts quickly."""
    once = f"(lambda os, marker: {DIE_ONCE})(__import__('os'), {str(marker)!r})"
    return [Job("once", eval, (once,)), Job("always", os._exit, (1,)), Job("plain", abs, (-3,))]


def test_a_job_whose_process_dies_is_tried_again(tmp_path):
    assert dict(completed(mortal_jobs(tmp_path / "marker"), 2, None)) == {
        "once": "survived",
        "always": None,
        "plain": 3,
    }


def test_a_worker_is_deaf_to_ctrl_c_even_while_it_starts():
    others, interrupted = set(multiprocessing.active_children()), []

    def jobs():
        yield Job("its id", os.getpid, ())
        interrupted.extend(worker.pid for worker in set(multiprocessing.active_children()) - others)
        os.kill(interrupted[0], signal.SIGINT)

    assert [result for _, result in completed(jobs(), 2, None)] == interrupted


def test_a_function_can_have_a_process_of_its_own():
    assert in_own_process(os.getpid) != os.getpid()
    with pytest.raises(InternalError, match="_exit died"):
        in_own_process(os._exit, 1)


@pytest.fixture(scope="module")
def monkeypatch():
    with pytest.MonkeyPatch.context() as patch:
        yield patch


@pytest.fixture(scope="module")
def cluster(tmp_path_factory, monkeypatch):
    """The address of a Ray cluster on loopback that reports to nobody."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER", "0")  # despite its name, this keeps Ray on loopback
    monkeypatch.setenv("RAY_USAGE_STATS_ENABLED", "0")
    monkeypatch.setenv("RAY_AUTH_MODE", "token")
    monkeypatch.setenv("RAY_AUTH_TOKEN", secrets.token_hex(32))
    pytest.importorskip("ray")
    # Without this file in its home, Ray's head asks the clouds' metadata services where it runs.
    (home / "ray_bootstrap_config.yaml").write_text("{}")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    options = ["--node-ip-address=127.0.0.1", f"--port={port}", "--num-cpus=1", "--include-dashboard=false"]
    cache = os.environ.get("XDG_CACHE_HOME") or str(Path.home() / ".cache")
    environment = {**os.environ, "HOME": str(home), "XDG_CACHE_HOME": cache, "PYTHONPATH": str(shipped_folder())}
    with tempfile.TemporaryDirectory() as folder:  # its sockets need a short path
        command = [sys.executable, "-um", "ray.scripts.scripts", "start", "--head", "--block", f"--temp-dir={folder}"]
        command += [*options, "--object-store-memory=100000000"]
        with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, start_new_session=True) as head:
            try:
                assert any(b"Ray runtime started" in line for line in head.stdout)
                yield f"127.0.0.1:{port}"
            finally:
                os.killpg(head.pid, signal.SIGKILL)


def test_ray_gives_the_same_plans_and_outlives_a_lost_worker(cluster, tmp_path):
    def plans(name, **options):
        run_suite(None, Request(tmp_path / name, ["transport_1"], ["reachability_tree"], runs=2, **options))
        return {path.name: json.loads(path.read_text())["steps"] for path in (tmp_path / name / "plans").iterdir()}

    here = plans("here")
    assert len(here) == 2 and all(here.values()) and plans("ray", ray=cluster) == here
    results = dict(completed(mortal_jobs(tmp_path / "marker"), None, cluster))
    assert results == {"once": "survived", "always": None, "plain": 3}


def test_the_portfolio_plans_on_ray_and_outlives_a_lost_worker(cluster):
    import ray

    def lose_the_worker(phase, cost):
        if cost and doomed:
            os.kill(doomed.pop(), signal.SIGKILL)

    task = load_task(shipped_folder() / "benchmarks/tasks/transport_1_1.yaml")
    try:
        tasks = RayTasks([PlanningRequest(task, "auto", settings_of("auto", {}), 0, 250.0, 0.0, 1)], cluster)
        while not (plans := tasks.results()):
            time.sleep(0.1)
        assert plans[0].steps and fault_in_steps(task, plans[0].steps) is None
        doomed = [ray.get(ray.remote(lambda: os.getpid()).remote())]  # the cluster's one worker
        assert validate(task, plan(task, workers=2, improve_time=1, ray=cluster, progress=lose_the_worker))
        assert not doomed
    finally:
        ray.shutdown()
