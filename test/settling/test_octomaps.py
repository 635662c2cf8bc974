"""An HSR in a map like Toyota's: cells of 0.1 m that hold the floor and the known objects too."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from execution.simulated_run import Run
from small_tasks import solved

from tamp_planner import plan
from tamp_planner.formats.task_file import task_from_dict
from tamp_planner.model.scene import Body
from tamp_planner.model.shapes import Part, Voxels
from tamp_planner.settling import settle
from tamp_planner.sim.direct import DirectRobot

ROOM = {  # of docs/hsr.md
    "robot": "hsr",
    "objects": {
        "table": {"box": [0.6, 1.0, 0.6], "pose": [1.3, 0, 0.3]},
        "cup": {"cylinder": {"radius": 0.03, "height": 0.1}, "pose": [1.15, -0.2, 0.65]},
    },
    "regions": {"tray": {"parent": "table", "pose": [-0.1, 0.3, 0.3], "size": [0.3, 0.2]}},
    "bounds": [-1, -2, 3, 2],
    "goal": "(on cup tray)",
}


def block(xs, ys, zs):
    """Cells by their indices, from the first to the last of each axis."""
    return set(itertools.product(*(range(first, last + 1) for first, last in (xs, ys, zs))))


FLOOR = block((-10, 29), (-20, 19), (-1, 0))
TABLE = block((9, 9), (-6, 5), (1, 6)) | block((9, 16), (-6, 5), (5, 6))
CUP = block((11, 11), (-3, -2), (6, 7))
CHAIR = block((1, 4), (-9, -7), (1, 7))  # which only the map knows of
CHAIR_RIM = block((0, 5), (-10, -6), (1, 8)) - CHAIR


def with_map(task, cells):
    centres = (np.array(sorted(cells)) + 0.5) * 0.1
    body = Body("<octomap>", (Part(Voxels(centres, np.full(len(centres), 0.1))),), movable=False)
    return replace(task, scene=replace(task.scene, bodies={**task.scene.bodies, body.name: body}))


def cells_left(cells):
    settled = settle(with_map(task_from_dict(ROOM), cells)).task
    assert settle(settled).note == ""
    body = settled.scene.bodies.get("<octomap>")
    return set(map(tuple, np.floor(body.parts[0].shape.centres * 10).astype(int).tolist())) if body else set()


def test_the_floor_and_known_objects_are_cleared_and_an_unknown_one_stays_whole():
    assert cells_left(FLOOR | TABLE | CUP) == set()
    assert cells_left(FLOOR | TABLE | CUP | CHAIR) == block((1, 4), (-9, -7), (0, 7))


def test_low_obstacles_stay_in_a_map_that_holds_neither_floor_nor_table():
    low = block((5, 6), (8, 9), (0, 0)) | block((14, 14), (2, 2), (6, 6))
    assert cells_left(low) == low


class Mapping(DirectRobot):
    """Sends the map anew each second. The cup's cells stay where it stood, and cells at every surface flicker."""

    def __init__(self, simulator):
        self._second, self._rng = -1, np.random.default_rng(0)
        super().__init__(simulator)

    def cells(self):
        flickering = sorted(FLOOR | TABLE | CHAIR_RIM)
        return CUP | CHAIR | set(itertools.compress(flickering, self._rng.random(len(flickering)) < 0.7))

    def pause(self):
        super().pause()
        self._send()

    def _send(self):
        if self._second != int(self.now()):
            self._second, self._map = int(self.now()), with_map(self.simulator.task, self.cells()).scene.bodies
            self.scene_version += 1

    def observe(self):
        self._send()
        task = super().observe()
        bodies = {**task.scene.bodies, "<octomap>": self._map["<octomap>"]}
        return replace(task, scene=replace(task.scene, bodies=bodies))


@pytest.mark.parametrize("speed", [1.0, 0.3])
def test_the_task_of_the_manual_is_executed_in_a_flickering_map(speed):
    task = task_from_dict(ROOM)
    result = solved(with_map(task, FLOOR | TABLE | CUP | CHAIR | CHAIR_RIM), "auto")
    assert "cells of the floor, table, cup" in result.message
    run = Run(task, result, world=Mapping, speed=speed, max_recoveries=0)
    assert run.reached, run.message
    assert len(run.faults) <= 5


def test_something_new_in_such_a_map_still_stops_the_robot():
    task = task_from_dict(ROOM)
    result = solved(with_map(task, FLOOR | TABLE | CUP), "auto")

    class Barred(Mapping):
        def cells(self):
            driving = self.simulator.positions()["odom_x"] > 0.02
            return FLOOR | TABLE | CUP | (block((6, 6), (-20, 19), (1, 12)) if driving else set())

    run = Run(task, result, world=Barred, speed=0.3, replan=lambda now: plan(now, time_limit=1))
    assert "<octomap> changed near the robot's path" in run.faults[0]
    assert not run.reached
    assert run.truth.start["odom_x"] < 0.35
