"""What geometry has taught the symbolic search. Lessons rest on samples, so none is held to be certain."""

from __future__ import annotations

import itertools
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from tamp_planner.geometry.mode import Mode
from tamp_planner.model.pose import Array
from tamp_planner.model.task import Atom
from tamp_planner.planners.blockers import Finding, Inquiry
from tamp_planner.planners.budget import Budget
from tamp_planner.planners.capacity import full_surface_guards, room
from tamp_planner.planners.performer import Performer
from tamp_planner.planners.regrasps import Regrasps, stack_under
from tamp_planner.skills.skill import Cause, Refusal
from tamp_planner.symbolic.search import Planner
from tamp_planner.symbolic.task import GroundAction, Guard

GUARDED_EXPANSIONS = 400  # guards may contradict each other, which a search would take long to prove
SPOT = 3.0  # footprints: to be on so small a surface is to be in one place
SITE_FAILURES = 3
DOUBT = 0.1  # how often a varied plan is made under only some of the lessons


class Lessons:
    """`guards` forbid actions in states; `version` rises whenever there is something new to plan by."""

    def __init__(self, performer: Performer, planner: Planner, budget: Budget):
        self._performer, self._workspace, self._planner, self._budget = performer, performer.workspace, planner, budget
        self._task, self._rng = planner.task, performer.workspace.rng
        self.guards: dict[Guard, None] = {}
        self.version = 0
        self._regrasps = Regrasps(self._workspace, self._task)
        self._failed_sites: dict[Guard, list[bytes]] = defaultdict(list)  # where a stack's lowest body stood
        self._failures: Counter[int] = Counter()

    def plan(self, state: int, vary: bool = False) -> list[GroundAction] | None:
        """A short symbolic plan that heeds the lessons, if any does. With `vary`, equal plans take turns."""
        guards, rng = list(self.guards), self._rng if vary else None
        doubting = vary and self._rng.random() < DOUBT
        if doubting:
            guards = [guard for guard in guards if self._rng.random() < 0.7]
        plan = self._guarded_plan(state, guards, rng) if guards else None
        if plan is None:
            plan = self._planner.plan(state, (), self._budget.spent, rng)
            self._budget.check()
        if plan is None or doubting:
            return plan
        return self._regrasps.added_to(state, plan, guards, lambda stop: self._guarded_plan(stop, guards, None))

    def forbids(self, state: int, action: GroundAction) -> bool:
        return any(guard.action == action.index and guard.forbids(state) for guard in self.guards)

    def worth_studying(self, mode: Mode, refusal: Refusal) -> bool:
        """A way that fixed bodies bar is mostly just narrow; but a shut door takes little blame beside its wall."""
        workspace = self._workspace
        blamed = (refusal.obstacle, *(refusal.others if workspace.drives else ()))
        fixed = all(workspace.index.get(name, -1) >= workspace.obstacles.loose for name in blamed)
        return refusal.cause is not Cause.NO_PATH or not fixed or bool(mode.joint_values) or self._rng.random() >= 0.8

    def failed(self, state: int, mode: Mode, action: GroundAction, start: Array | None = None) -> None:
        """Look into a failure, ever less often for the same action. `start` is given if it was the way there."""
        if self.forbids(state, action):
            return
        self._failures[action.index] += 1
        count = self._failures[action.index]
        if count > 4 and count % 4:
            return
        finding = Inquiry(self._performer, mode, action, start).finding()
        cause = finding.refusal.cause if finding.refusal else None
        if cause is Cause.WRONG_ARM and mode.grip:
            before_pick = state | self._task.mask(self._whereabouts(mode, mode.grip.body))
            self.version += self._regrasps.wrong_arm(action, before_pick)
        elif cause and self._adopt(self._bad_site(state, mode, action), replacing=True):
            return
        elif cause is Cause.WRONG_GRASP and mode.grip:
            self._regrasps.wrong_grasp(action, self._task.mask(self._whereabouts(mode, mode.grip.body)))
            self.version += 1
        elif not self._adopt(self._full_surface(finding, state, action), replacing=False):
            self._adopt(self._guards_from(finding, state, mode, action), replacing=finding.refusal is None)

    def succeeded(self, state: int, action: GroundAction) -> None:
        for guard in [guard for guard in self.guards if guard.action == action.index and guard.forbids(state)]:
            del self.guards[guard]

    def _guards_from(self, finding: Finding, state: int, mode: Mode, action: GroundAction) -> list[Guard]:
        workspace, task = self._workspace, self._task
        guards = []
        for body in finding.bodies:
            atoms = [atom for atom in self._whereabouts(mode, body) if task.mask([atom]) & state]
            # Where a body was merely put aside on a wide surface, another spot is the cure, and no symbol says which.
            telling = [
                *(atom for atom in atoms if atom[0] == "at"),
                *(atom for atom in atoms if atom[0] == "on" and room(workspace.scene, atom[2], atom[1:2]) < SPOT),
                *(atom for atom in atoms if atom[0] == "unmoved"),
            ]
            guards += [Guard(action.index, task.mask([atom])) for atom in telling[:1]]
        if finding.joint:
            body, word = finding.joint
            wanted = task.mask([(word, workspace.bodies[body].name)])
            guards.append(Guard(action.index, self._picked_from(state, mode, action), wanted))
            if (place := action.skills[0].destination) and place.support == workspace.bodies[body].name:
                # What keeps one body out of a shut drawer keeps them all out.
                guards += [Guard(other.index, 0, wanted) for other in task.actions if _places_on(other, place.surface)]
        if finding.refusal and (action.skills[-1].destination or self._picked_from(state, mode, action)):
            guards.append(Guard(action.index, self._picked_from(state, mode, action)))
        return [guard for guard in guards if guard.forbids(state)]

    def _bad_site(self, state: int, mode: Mode, action: GroundAction) -> list[Guard]:
        """A guard against stacking so high on that surface, once it has failed often and in several spots."""
        workspace, task, destination = self._workspace, self._task, action.skills[-1].destination
        stack = stack_under(task, workspace.scene, state, destination.support) if destination else []
        if len(stack) < 2:
            return []
        guard = Guard(action.index, task.mask(("on", *pair) for pair in itertools.pairwise(stack)))
        sites = self._failed_sites[guard]
        sites.append(mode.poses[workspace.index[stack[-2]]].tobytes())
        unmoved = state & task.mask([("unmoved", stack[-2])])
        if len(sites) < SITE_FAILURES or not (unmoved or len(set(sites)) > 1):
            return []
        sites.clear()
        return [guard]

    def _full_surface(self, finding: Finding, state: int, action: GroundAction) -> list[Guard]:
        """Guards for a place whose blockers all stand on its own surface."""
        call, workspace = action.skills[-1], self._workspace
        if not (call.destination and finding.bodies) or call.destination.pose or finding.joint:
            return []
        surface, names = call.destination.surface, (workspace.bodies[body].name for body in workspace.movables)
        occupants = [
            name for name in names if self._task.mask([("on", name, surface)]) & state and name != call.args[0]
        ]
        if any(workspace.bodies[body].name not in occupants for body in finding.bodies):
            return []
        return full_surface_guards(self._task, workspace.scene, surface, occupants, call.args[0])

    def _picked_from(self, state: int, mode: Mode, action: GroundAction) -> int:
        """The mask of where the body that the action picks now is; 0 if it picks none."""
        picked = [self._workspace.index[call.args[0]] for call in action.skills if call.skill == "pick"]
        atoms = [atom for body in picked[:1] for atom in self._whereabouts(mode, body) if atom[0] != "unmoved"]
        return self._task.mask(atoms) & state

    def _whereabouts(self, mode: Mode, body: int) -> list[Atom]:
        workspace, name = self._workspace, self._workspace.bodies[body].name
        atoms = workspace.arrangement(mode.holding(None)).atoms_at(name, mode.poses[body])
        unmoved = np.array_equal(mode.poses[body], workspace.start_mode.poses[body])
        return sorted(atoms) + [("unmoved", name)] * unmoved

    def _adopt(self, guards: list[Guard], replacing: bool) -> bool:
        """Keep new guards if a plan remains, `replacing` older ones that stand against them.

        One about a site rests on many failures, so only another such replaces it.
        """
        telling = [guard for guard in self.guards if guard.present or guard.absent]
        sites = [guard for guard in self.guards if guard in self._failed_sites]
        fewest = [] if any(guard in self._failed_sites for guard in guards) else sites
        options = (list(self.guards), telling, sites, fewest) if replacing else (list(self.guards),)
        for kept, _ in itertools.groupby(options):
            if guards and self._guarded_plan(self._task.initial, kept + guards, None) is not None:
                self.guards = dict.fromkeys(kept + guards)
                self.version += 1
                return True
        return False

    def _guarded_plan(
        self, state: int, guards: Sequence[Guard], rng: np.random.Generator | None
    ) -> list[GroundAction] | None:
        asked = itertools.count()
        return self._planner.plan(state, guards, lambda: next(asked) > GUARDED_EXPANSIONS or self._budget.spent(), rng)


def _places_on(action: GroundAction, surface: str) -> bool:
    return any(call.destination and call.destination.surface == surface for call in action.skills[:1])
