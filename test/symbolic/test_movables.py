"""Planning, the plan check, execution and the viewer agree on what is movable, and on its shape."""

from contextlib import closing
from pathlib import Path

from small_tasks import at_table, solved

from tamp_planner.execution.executor import Execution
from tamp_planner.execution.settings import Settings
from tamp_planner.formats.task_file import task_from_dict
from tamp_planner.sim.direct import DirectRobot
from tamp_planner.sim.simulator import Simulator
from tamp_planner.viewer.exhibit import Exhibit

HERE = Path(__file__).parent


def test_a_concave_mesh_that_only_the_goal_makes_movable_is_executed():
    hammer = {"mesh": str(HERE / "hammer.obj"), "pose": [0.5, -0.2, 0]}
    mat = {"parent": "table", "pose": [-0.02, 0.25, 0.02], "size": [0.3, 0.3]}
    task = at_table(objects={"cube": hammer}, regions={"mat": mat})
    for seed in range(3):
        with closing(Simulator(task)) as simulator:
            robot = DirectRobot(simulator)
            outcome = Execution(task, robot, robot, robot, Settings(speed=1.0)).run(solved(task, seed=seed))
        assert outcome.status.label == "success", outcome.message


def test_the_viewer_calls_a_valid_plan_for_such_a_mesh_valid():
    counter, bowl = {"box": [0.6, 1.5, 0.85], "pose": [2, 0, 0.425]}, {"mesh": "bowl.obj", "pose": [1.85, -0.4, 0.85]}
    data = {"robot": "hsr", "objects": {"counter": counter, "bowl": bowl}, "goal": "(holding bowl)"}
    task = task_from_dict(data, HERE)
    assert Exhibit(task, solved(task)).problem == ""
