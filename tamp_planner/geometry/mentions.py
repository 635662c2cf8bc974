"""Which places a task's PDDL can ask a body to be in. It errs towards too many."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable

from tamp_planner.model.names import fold
from tamp_planner.model.task import Source, Task

_WORD = r'"[^"]*"|[^\s()]+'
_PLACEMENT = re.compile(rf"\(\s*(?:on|at|place)\s+({_WORD})\s+({_WORD})\s*\)")
_ANY = "?"


class Mentions:
    """The `on`, `at` and `place` forms of a task, in which a variable stands for any name."""

    def __init__(self, task: Task):
        sources = [task.goal, task.domain, task.problem, *task.skills.values()]
        text = fold(re.sub(r";.*", "", "\n".join(source.text for source in sources if isinstance(source, Source))))
        scene = task.scene
        self._surfaces = {fold(name): name for name in [*scene.regions, *scene.bodies]}
        self._poses = {fold(name): name for name in scene.poses}
        aliases = {fold(alias): fold(name) for alias, name in task.names.items()}

        def meaning(word: str) -> str:
            return _ANY if word.startswith("?") else aliases.get(word.strip('"'), word.strip('"'))

        self._places: dict[str, dict[str, None]] = defaultdict(dict)
        for body, place in _PLACEMENT.findall(text):
            self._places[meaning(body)][meaning(place)] = None
        # A problem file lists what variables range over; without one they range over the scene.
        self._range = {meaning(word) for word in re.findall(_WORD, text)} if task.problem else None

    def surfaces_for(self, body: str) -> list[str]:
        return self._asked(body, self._surfaces)

    def poses_for(self, body: str) -> list[str]:
        return self._asked(body, self._poses)

    def _asked(self, body: str, spellings: dict[str, str]) -> list[str]:
        places: Iterable[str] = self._places.get(fold(body), {})
        if self._range is None or fold(body) in self._range:
            places = {**self._places.get(_ANY, {}), **dict.fromkeys(places)}
        if _ANY in places:
            places = [name for name in spellings if self._range is None or name in self._range]
        return [spellings[place] for place in places if place in spellings]
