"""PDDL text as nested lists that remember their file and line."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import TypeAlias

from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.names import fold
from tamp_planner.model.task import Source
from tamp_planner.symbolic.limits import DEEPEST_NESTING, MOST_CHARACTERS

_TOKEN = re.compile(r'\r\n?|\n|;[^\r\n]*|[()]|"[^"\r\n]*"?|[^\s();"\ufeff\x1a]+')


@dataclass(slots=True)
class Word:
    text: str
    where: str


@dataclass(slots=True)
class Group:
    items: list[Expression]
    where: str

    @property
    def head(self) -> str:
        """The first word, folded; empty if the group does not start with a word."""
        return fold(self.items[0].text) if self.items and isinstance(self.items[0], Word) else ""

    def arguments(self, count: int, usage: str) -> list[Expression]:
        """What follows the head, which must be `count` items."""
        if len(self.items) != count + 1:
            raise error(self, f"expected {usage}")
        return self.items[1:]


Expression: TypeAlias = Word | Group


def error(expression: Expression, cause: str) -> InvalidRequest:
    return InvalidRequest(f"{expression.where}: {cause}")


def as_group(expression: Expression, expected: str) -> Group:
    if isinstance(expression, Word):
        raise error(expression, f"expected {expected} in brackets, found '{expression.text[:60]}'")
    return expression


def as_word(expression: Expression, expected: str) -> Word:
    if isinstance(expression, Group):
        raise error(expression, f"expected {expected}, found a bracket")
    return expression


def read(source: Source) -> list[Expression]:
    """The top-level expressions of `source`. A name with spaces or brackets is written in double quotes."""
    if len(source.text) > MOST_CHARACTERS:
        raise InvalidRequest(f"{source.origin}: longer than the limit of {MOST_CHARACTERS:,} characters of PDDL")
    line, where = source.line, f"{source.origin}:{source.line}"
    unclosed = [Group([], where)]
    for token in _TOKEN.findall(source.text):
        if token == "(":
            if len(unclosed) > DEEPEST_NESTING:
                raise InvalidRequest(f"{where}: brackets are nested deeper than the limit of {DEEPEST_NESTING}")
            unclosed.append(Group([], where))
            unclosed[-2].items.append(unclosed[-1])
        elif token == ")":
            if len(unclosed) == 1:
                raise InvalidRequest(f"{where}: this ')' closes nothing")
            unclosed.pop()
        elif token[0] in "\r\n":
            line += 1
            where = f"{source.origin}:{line}"
        elif token[0] != ";":
            unclosed[-1].items.append(Word(_unquoted(token, where) if token[0] == '"' else token, where))
    if len(unclosed) > 1:
        raise error(unclosed[-1], f"'({unclosed[-1].head[:60]}' is never closed: a ')' is missing")
    return unclosed[0].items


def brackets_left_open(text: str) -> int:
    return sum((token == "(") - (token == ")") for token in _TOKEN.findall(text))


def _unquoted(token: str, where: str) -> str:
    if len(token) < 3 or token[-1] != '"':
        raise InvalidRequest(f"{where}: a quoted name must not be empty, and must end with '\"' on the same line")
    return token[1:-1]
