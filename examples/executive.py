"""An executive that clears a table one cup at a time, and looks at each plan before the robot moves.

./run serve --sim benchmarks/tasks/hsr_clearing_3_1.yaml -p speed:=20.0
./run shell -c "python examples/executive.py inside cup1 cup2"
"""

import sys

from tamp_planner import Status
from tamp_planner.ros import TaskClient

HIGHEST_COST = 60.0


def clear(client: TaskClient, thing: str, destination: str) -> bool:
    planned = client.plan(f"(on {thing} {destination})", time_limit=20, timeout=30)
    if planned.error_code != Status.SUCCESS:
        print(f"{thing} stays: {Status(planned.error_code).label}: {planned.message}")
        return False
    if planned.plan.cost > HIGHEST_COST:
        print(f"{thing} stays: a cost of {planned.plan.cost:.0f} is too much")
        return False
    print(f"{thing}:", ", ".join(" ".join([step.action, *step.args]) for step in planned.plan.steps) or "nothing to do")

    running = client.execute_async(planned.plan, allow_replanning=True)
    # The executive is free here: it could watch a sensor until `running.done`, or call `running.cancel()`.
    executed = running.result()
    if executed.error_code != Status.SUCCESS:
        print(f"{thing} did not arrive: {executed.message}")
    return executed.error_code == Status.SUCCESS


def main(destination: str, *things: str) -> int:
    with TaskClient() as client:  # leaving the block, as on Ctrl-C, cancels whatever still runs
        cleared = [clear(client, thing, destination) for thing in things]
    print(f"{sum(cleared)} of {len(things)} are on {destination}")
    return 0 if all(cleared) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) > 2 else __doc__)
