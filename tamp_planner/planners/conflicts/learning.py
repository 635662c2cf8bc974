"""Nogoods from failed actions. They rest on samples, so none is held to be certain."""

from __future__ import annotations

import itertools
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from tamp_planner.geometry.mode import Mode
from tamp_planner.model.errors import Unsolvable
from tamp_planner.model.pose import Array
from tamp_planner.model.task import Atom
from tamp_planner.planners.conflicts.blockers import BlockerSearch, Diagnosis
from tamp_planner.planners.conflicts.capacity import full_surface_nogoods, room
from tamp_planner.planners.conflicts.regrasps import Regrasps, stack_under
from tamp_planner.sampling.choice import Cause, Refusal
from tamp_planner.skills.runner import SkillRunner
from tamp_planner.symbolic.search import Planner
from tamp_planner.symbolic.task import GroundAction, Nogood

EXPANSIONS_UNDER_NOGOODS = 400  # nogoods may contradict each other, which a search would take long to prove
SPOT = 3.0  # footprints: to be on so small a surface is to be in one place
SITE_FAILURES = 3
STUDIED_EVERY = 4  # failures of one action, after as many have all been studied
NARROW_SHARE = 0.8  # of the paths that only fixed bodies bar, which are not studied
KEPT_IN_DOUBT = 0.7  # the share of the nogoods that such a plan heeds
DOUBT = 0.1  # how often a varied plan is made under only some of the nogoods


class ConflictLearner:
    """`nogoods` forbid actions in states; `version` rises whenever there is something new to plan by."""

    def __init__(self, runner: SkillRunner, planner: Planner, spent: Callable[[], bool]):
        self._runner, self._context, self._planner, self._spent = runner, runner.context, planner, spent
        self._task, self._rng = planner.task, runner.context.rng
        self.nogoods: dict[Nogood, None] = {}
        self.version = 0
        self._regrasps = Regrasps(self._context, self._task)
        self._failed_sites: dict[Nogood, list[bytes]] = defaultdict(list)  # where a stack's lowest body stood
        self._failures: Counter[int] = Counter()

    def plan(self, state: int, vary: bool = False) -> list[GroundAction] | None:
        """A short symbolic plan that heeds the nogoods, if any does. With `vary`, equal plans take turns."""
        nogoods, rng = list(self.nogoods), self._rng if vary else None
        doubting = vary and self._rng.random() < DOUBT
        if doubting:
            nogoods = [nogood for nogood in nogoods if self._rng.random() < KEPT_IN_DOUBT]
        plan = self._plan_under(state, nogoods, rng) if nogoods else None
        if plan is None:
            plan = self._planner.plan(state, (), self._spent, rng)
            self._context.checkpoint()
        if plan is None or doubting:
            return plan
        return self._regrasps.added_to(state, plan, nogoods, lambda stop: self._plan_under(stop, nogoods, None))

    def plan_from_start(self, vary: bool = False) -> list[GroundAction]:
        """Raises `Unsolvable` if there is none."""
        if (plan := self.plan(self._task.initial, vary)) is None:
            raise Unsolvable(f"no sequence of actions reaches {self._task.describe(self._task.goal)}")
        return plan

    def afresh(self) -> ConflictLearner:
        """One that has learnt nothing yet."""
        return ConflictLearner(self._runner, self._planner, self._spent)

    def forbids(self, state: int, action: GroundAction) -> bool:
        return any(nogood.action == action.index and nogood.forbids(state) for nogood in self.nogoods)

    def worth_studying(self, mode: Mode, refusal: Refusal) -> bool:
        """A way that fixed bodies bar is mostly just narrow; but a shut door takes little blame beside its wall."""
        context = self._context
        blamed = (refusal.obstacle, *(refusal.others if context.base.drives else ()))
        fixed = all(context.index.get(name, -1) >= context.obstacles.loose for name in blamed)
        narrow = refusal.cause is Cause.NO_PATH and fixed and not mode.joint_values
        return not narrow or self._rng.random() >= NARROW_SHARE

    def failed(self, state: int, mode: Mode, action: GroundAction, start: Array | None = None) -> None:
        """Look into a failure, ever less often for the same action. `start` is given if it was the way there."""
        if self.forbids(state, action):
            return
        self._failures[action.index] += 1
        count = self._failures[action.index]
        if count > STUDIED_EVERY and count % STUDIED_EVERY:
            return
        diagnosis = BlockerSearch(self._runner, mode, action, start).diagnosis()
        cause = diagnosis.refusal.cause if diagnosis.refusal else None
        picked_from = self._task.mask(atom for held in mode.attachments for atom in self._whereabouts(mode, held.body))
        if cause is Cause.WRONG_ARM and mode.attachments:
            self.version += self._regrasps.wrong_arm(action, state | picked_from)
        elif cause and self._adopt(self._bad_site(state, mode, action), replacing=True):
            return
        elif cause is Cause.WRONG_GRASP and mode.attachments:
            self._regrasps.wrong_grasp(action, picked_from)
            self.version += 1
        elif not self._adopt(self._full_surface(diagnosis, state, action), replacing=False):
            self._adopt(self._nogoods_from(diagnosis, state, mode, action), replacing=diagnosis.refusal is None)

    def succeeded(self, state: int, action: GroundAction) -> None:
        for nogood in [nogood for nogood in self.nogoods if nogood.action == action.index and nogood.forbids(state)]:
            del self.nogoods[nogood]

    def _nogoods_from(self, diagnosis: Diagnosis, state: int, mode: Mode, action: GroundAction) -> list[Nogood]:
        context, task = self._context, self._task
        nogoods = []
        for body in diagnosis.bodies:
            atoms = [atom for atom in self._whereabouts(mode, body) if task.mask([atom]) & state]
            # Where a body was merely put aside on a wide surface, another spot is the cure, and no symbol says which.
            telling = [
                *(atom for atom in atoms if atom[0] == "at"),
                *(atom for atom in atoms if atom[0] == "on" and room(context.scene, atom[2], atom[1:2]) < SPOT),
                *(atom for atom in atoms if atom[0] == "unmoved"),
            ]
            nogoods += [Nogood(action.index, task.mask([atom])) for atom in telling[:1]]
        if diagnosis.joint:
            body, word = diagnosis.joint
            wanted = task.mask([(word, context.bodies[body].name)])
            nogoods.append(Nogood(action.index, self._picked_from(state, mode, action), wanted))
            if (place := action.skills[0].destination) and place.support == context.bodies[body].name:
                # What keeps one body out of a shut drawer keeps them all out.
                nogoods += [
                    Nogood(other.index, 0, wanted) for other in task.actions if _places_on(other, place.surface)
                ]
        if diagnosis.refusal and (action.skills[-1].destination or self._picked_from(state, mode, action)):
            nogoods.append(Nogood(action.index, self._picked_from(state, mode, action)))
        return [nogood for nogood in nogoods if nogood.forbids(state)]

    def _bad_site(self, state: int, mode: Mode, action: GroundAction) -> list[Nogood]:
        """A nogood against stacking so high on that surface, once it has failed often and in several spots."""
        context, task, destination = self._context, self._task, action.skills[-1].destination
        stack = stack_under(task, context.scene, state, destination.support) if destination else []
        if len(stack) < 2:
            return []
        nogood = Nogood(action.index, task.mask(("on", *pair) for pair in itertools.pairwise(stack)))
        sites = self._failed_sites[nogood]
        sites.append(mode.poses[context.index[stack[-2]]].tobytes())
        unmoved = state & task.mask([("unmoved", stack[-2])])
        if len(sites) < SITE_FAILURES or not (unmoved or len(set(sites)) > 1):
            return []
        sites.clear()
        return [nogood]

    def _full_surface(self, diagnosis: Diagnosis, state: int, action: GroundAction) -> list[Nogood]:
        """Nogoods for a place whose blockers all stand on its own surface."""
        call, context = action.skills[-1], self._context
        if not (call.destination and diagnosis.bodies) or call.destination.pose or diagnosis.joint:
            return []
        surface, names = call.destination.surface, (context.bodies[body].name for body in context.movables)
        occupants = [
            name for name in names if self._task.mask([("on", name, surface)]) & state and name != call.args[0]
        ]
        if any(context.bodies[body].name not in occupants for body in diagnosis.bodies):
            return []
        return full_surface_nogoods(self._task, context.scene, surface, occupants, call.args[0])

    def _picked_from(self, state: int, mode: Mode, action: GroundAction) -> int:
        """The mask of where the body that the action picks now is; 0 if it picks none."""
        picked = [self._context.index[call.args[0]] for call in action.skills if call.takes]
        atoms = [atom for body in picked[:1] for atom in self._whereabouts(mode, body) if atom[0] != "unmoved"]
        return self._task.mask(atoms) & state

    def _whereabouts(self, mode: Mode, body: int) -> list[Atom]:
        context, name = self._context, self._context.bodies[body].name
        atoms = context.arrangement(mode.empty_handed()).atoms_at(name, mode.poses[body])
        unmoved = np.array_equal(mode.poses[body], context.start_mode.poses[body])
        return sorted(atoms) + [("unmoved", name)] * unmoved

    def _adopt(self, nogoods: list[Nogood], replacing: bool) -> bool:
        """Keep new nogoods if a plan remains, `replacing` older ones that stand against them.

        One about a site rests on many failures, so only another such replaces it.
        """
        telling = [nogood for nogood in self.nogoods if nogood.present or nogood.absent]
        sites = [nogood for nogood in self.nogoods if nogood in self._failed_sites]
        fewest = [] if any(nogood in self._failed_sites for nogood in nogoods) else sites
        options = (list(self.nogoods), telling, sites, fewest) if replacing else (list(self.nogoods),)
        for kept, _ in itertools.groupby(options):
            if nogoods and self._plan_under(self._task.initial, kept + nogoods, None) is not None:
                self.nogoods = dict.fromkeys(kept + nogoods)
                self.version += 1
                return True
        return False

    def _plan_under(
        self, state: int, nogoods: Sequence[Nogood], rng: np.random.Generator | None
    ) -> list[GroundAction] | None:
        asked = itertools.count()
        return self._planner.plan(state, nogoods, lambda: next(asked) > EXPANSIONS_UNDER_NOGOODS or self._spent(), rng)


def _places_on(action: GroundAction, surface: str) -> bool:
    return any(call.destination and call.destination.surface == surface for call in action.skills[:1])
