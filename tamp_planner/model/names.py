"""Names match without regard to letter case and keep their spelling."""

from __future__ import annotations

import difflib
import unicodedata
from collections.abc import Iterable

from tamp_planner.model.errors import InvalidRequest

MOST_CHOICES_LISTED = 20


def fold(name: str) -> str:
    """The form in which two names are compared."""
    return unicodedata.normalize("NFC", name).casefold()


def resolve(name: str, choices: Iterable[str], kind: str, where: str = "") -> str:
    """The choice that `name` means, as the choice spells it. `where` (such as `task.yaml:3`) starts the error."""
    spellings = {fold(choice): choice for choice in choices}
    if fold(name) in spellings:
        return spellings[fold(name)]
    nearest = difflib.get_close_matches(fold(name), spellings, n=1)
    hint = f" (did you mean '{spellings[nearest[0]]}'?)" if nearest else ""
    listed = sorted(spellings.values())
    valid = ", ".join(listed[:MOST_CHOICES_LISTED]) or "none"
    if len(listed) > MOST_CHOICES_LISTED:
        valid += f" and {len(listed) - MOST_CHOICES_LISTED} more"
    raise InvalidRequest(f"{where + ': ' if where else ''}unknown {kind} '{name}'{hint}; valid choices: {valid}")
