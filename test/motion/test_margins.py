import numpy as np
import pytest
from small_tasks import CUBE, at_table, solved

from tamp_planner.formats.plan_file import plan_from_text, plan_to_text
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.task import Clearances
from tamp_planner.sampling.packing import lay_out


def tray(x, y):
    """Walls round a floor of this size, as one body."""
    walls = [{"box": [0.01, y, 0.03], "pose": [side * (x / 2 + 0.005), 0, 0.015]} for side in (1, -1)]
    walls += [{"box": [x, 0.01, 0.03], "pose": [0, side * (y / 2 + 0.005), 0.015]} for side in (1, -1)]
    return {"pose": [0.5, 0.3, 0], "shapes": [{"box": [x, y, 0.004], "pose": [0, 0, 0.002]}, *walls]}


def into_tray(x, y, cubes, **more):
    objects = {name: {**CUBE, "pose": [0.5, -0.1 - 0.15 * index, 0.025]} for index, name in enumerate(cubes)}
    inside = {"parent": "tray", "pose": [0, 0, 0.004], "size": [x, y]}
    goal = f"(and {' '.join(f'(on {name} inside)' for name in cubes)})"
    return at_table(goal, {**objects, "tray": tray(x, y)}, regions={"inside": inside}, **more)


def test_clearance_is_one_number_or_one_for_each_part():
    assert at_table(clearance=0.04).clearance == Clearances(0.04, 0.04)
    assert at_table(clearance={"arm": 0}).clearance == Clearances(arm=0)
    for wrong, words in ((30, "in metres"), ({"base": -0.1}, "from 0 to 1"), ({"arms": 0.1}, "arm")):
        with pytest.raises(InvalidRequest, match=words):
            at_table(clearance=wrong)


@pytest.mark.parametrize("seed", range(5))
def test_a_layout_shares_the_spare_room_out(seed):
    size, taken, shape = np.array([0.2, 0.1]), np.array([[-0.08, -0.02, -0.04, 0.02]]), np.array([[-1, -1, 1, 1]]) / 50
    ((x, y, _),), _ = lay_out(size, [shape], taken, np.random.default_rng(seed))
    assert min(0.1 - x - 0.02, x - 0.02 + 0.04, 0.05 - abs(y) - 0.02) > 0.025


def test_a_plan_reports_the_wall_beside_its_load_though_the_floor_is_the_same_body():
    block = {"box": [0.05, 0.05, 0.12], "pose": [0.5, -0.2, 0.06], "grasps": "top"}
    task = at_table("(at cube there)", {"cube": block, "tray": tray(0.2, 0.2)}, poses={"there": [0.571, 0.3, 0.064]})
    result = solved(task)
    assert (result.margin.step, result.margin.part, result.margin.obstacle) == (2, "cube", "tray")
    assert result.margin.distance == pytest.approx(0.004, abs=0.001)
    assert plan_from_text(plan_to_text(result)).margin == result.margin
    assert '"format": 1' in plan_to_text(result)
