"""How far a search goes back after a step has failed."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

TAIL, SCALE = 0.9, 1.5  # of the Pareto distribution of the steps undone: 37 % none, 63 % at most two, 15 % over ten


def back_up(
    rng: np.random.Generator, failed: int, holding: Callable[[int], object] = lambda step: False, least: int = 0
) -> int:
    """The step to try again from: mostly the failed one or one just before, where the cause most often lies."""
    return with_empty_hands(max(failed - int(SCALE * rng.pareto(TAIL)), least), holding, least)


def with_empty_hands(step: int, holding: Callable[[int], object], least: int = 0) -> int:
    """The latest step up to this one that begins with nothing held, since a grasp is chosen for the place after it."""
    while step > least and holding(step):
        step -= 1
    return step
