"""A ROS parameter file, in which a node's name may be split over keys, have wildcards, and appear more than once."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from tamp_planner.formats.document import parse_document
from tamp_planner.formats.files import PathLike, read_text, tidy
from tamp_planner.formats.node import Node

_WILDCARD_KEY = re.compile(r"""^(["']?/\*\*?)(?=["']?[ \t]*:)""", re.MULTILINE)


@dataclass(frozen=True)
class Section:
    """One `ros__parameters` block. A namespace that is only wildcards is empty."""

    namespace: tuple[str, ...]
    node: str
    parameters: Node


def load_parameter_file(path: PathLike) -> Node:
    """ROS lets `/**` be repeated, which YAML does not, so each is made a different wildcard of the same meaning."""
    stars = itertools.count()
    return parse_document(_WILDCARD_KEY.sub(lambda key: f"{key[0]}/*{next(stars)}", tidy(read_text(path))), str(path))


def sections(node: Node, path: tuple[str, ...] = ()) -> Iterator[Section]:
    for key, child in node.value.items() if isinstance(node.value, dict) else ():
        if key != "ros__parameters":
            yield from sections(child, (*path, *(name for name in key.split("/") if name and name[0] != "*")))
        elif path:
            yield Section(path[:-1], path[-1], child)


def parameters_of(document: Node, namespace: tuple[str, ...], node: str) -> Node:
    """All that the file gives a node; of two values, the later. An empty namespace matches any."""
    merged = Node(None, document.origin, document.line, node)
    for section in sections(document):
        if section.node == node and (section.namespace == namespace or not section.namespace or not namespace):
            merged = replace(section.parameters, value=merged.entries() | section.parameters.entries())
    return merged
