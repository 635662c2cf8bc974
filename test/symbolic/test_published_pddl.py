"""Other people's PDDL: our plans are judged by unified-planning's validator, or else on Fast Downward's translation."""

import subprocess
import sys

import pytest
from formats.samples import OUTSIDE
from symbolic_tasks import ground_classical, solve

from tamp_planner.formats.files import read_text
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.task import Source

pytestmark = pytest.mark.outside
DATA = OUTSIDE / "pddl"
READ_BY_UNIFIED_PLANNING = (
    "assembly barman blocks_upper childsnack citycar gripper miconic_adl safe_road sokoban taxi_constants "
    "tmkit_sussman viplan_household"
)
OTHERS = "blocks_axioms social_planning storage"  # derived predicates and `either`


def files(name):
    return DATA / name / "domain.pddl", DATA / name / "problem.pddl"


def our_plan(name):
    return solve(ground_classical(*(Source(read_text(path), path.name) for path in files(name))))


@pytest.mark.parametrize("name", READ_BY_UNIFIED_PLANNING.split())
def test_unified_planning_accepts_the_plan(name):
    reader = pytest.importorskip("unified_planning.io").PDDLReader()
    validator = pytest.importorskip("unified_planning.engines").SequentialPlanValidator()
    problem, plan = reader.parse_problem(*map(str, files(name))), our_plan(name)

    def accepts(steps):
        parsed = reader.parse_plan_string(problem, "\n".join(f"({step.lower()})" for step in steps))
        return validator.validate(problem, parsed).status.name == "VALID"

    assert accepts(plan)
    assert not plan or not accepts(plan[:-1])


@pytest.mark.parametrize("name", OTHERS.split())
def test_the_plan_solves_fast_downwards_translation(name, tmp_path):
    pytest.importorskip("fast_downward.translate")
    command = [sys.executable, "-m", "fast_downward.translate", *files(name), "--keep-unimportant-variables"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    translation, plan = Translation((tmp_path / "output.sas").read_text()), our_plan(name)
    assert translation.accepts(plan)
    assert not translation.accepts(plan[:-1])


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("matchcellar_durative", "domain.pddl:10: durative actions"),
        ("counters_numeric", "domain.pddl:19: numeric fluents"),
    ],
)
def test_other_kinds_of_pddl_are_refused_by_feature_and_line(name, message):
    with pytest.raises(InvalidRequest, match=message):
        our_plan(name)


class Translation:
    """Runs plans on a task in Fast Downward's SAS format."""

    def __init__(self, text):
        def blocks(kind):
            return [part.split(f"\nend_{kind}")[0].split("\n") for part in text.split(f"begin_{kind}\n")[1:]]

        self.layers = [int(lines[1]) for lines in blocks("variable")]
        self.start = [int(line) for line in blocks("state")[0]]
        self.goal = numbers(blocks("goal")[0][1:])
        self.rules = [(numbers(lines[1:-1]), numbers(lines[-1:])[0]) for lines in blocks("rule")]
        self.operators = blocks("operator")

    def accepts(self, plan):
        state = self.derived(self.start)
        for step in plan:
            outcomes = (self.after(lines, state) for lines in self.operators if lines[0].strip() == step.lower())
            state = next(filter(None, outcomes), None)
            if state is None:
                return False
        return holds(self.goal, state)

    def after(self, lines, state):
        count = int(lines[1])
        effects = numbers(lines[count + 3 : -1])
        if not holds(numbers(lines[2 : count + 2]) + [row[-3:-1] for row in effects if row[-2] >= 0], state):
            return None
        fired = {row[-3]: row[-1] for row in effects if holds(zip(row[1:-3:2], row[2:-3:2], strict=True), state)}
        return self.derived([fired.get(variable, value) for variable, value in enumerate(state)])

    def derived(self, state):
        state = [
            now if layer < 0 else default for now, default, layer in zip(state, self.start, self.layers, strict=True)
        ]
        for layer in range(max(self.layers) + 1):
            before = None
            while before != state:
                before = list(state)
                for body, (variable, _, value) in self.rules:
                    if self.layers[variable] == layer and holds(body, state):
                        state[variable] = value
        return state


def numbers(lines):
    return [[int(word) for word in line.split()] for line in lines]


def holds(pairs, state):
    return all(state[variable] == value for variable, value in pairs)
