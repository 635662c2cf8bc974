"""YAML or JSON text to a tree of nodes, within the limits. No tag is ever constructed, so no code can run."""

from __future__ import annotations

import json
import re
from dataclasses import replace
from typing import Any

import yaml

from tamp_planner.formats import limits
from tamp_planner.formats.files import PathLike, read_text, tidy
from tamp_planner.formats.node import Node
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.names import fold

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_INDENT = re.compile(r"^(?:[ \t]*-(?=[ \t]))*[ \t]+", re.MULTILINE)
_SURROGATE_PAIR = re.compile(r"(?<!\\)\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2}", re.IGNORECASE)
_NULLS = ("", "~", "null", "Null", "NULL")
_TAB_WIDTHS = (4, 8, 2)


def load_document(path: PathLike) -> Node:
    return parse_document(read_text(path), str(path))


def parse_document(text: str, origin: str) -> Node:
    limits.check(len(text), limits.TEXT_BYTES, "characters", origin)
    text = tidy(text)
    limits.check(text.count("\n"), limits.LINES, "lines", origin)
    if text.lstrip().startswith("{"):  # JSON writes an emoji as two escapes, which YAML refuses
        text = _SURROGATE_PAIR.sub(lambda pair: json.loads(f'"{pair[0]}"'), text)
    try:
        return _tree(text, origin)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        start = f" ({error.context} from line {error.context_mark.line + 1})" if error.context_mark else ""
        raise InvalidRequest(f"{origin}:{line}: not valid YAML or JSON: {error.problem}{start}") from None
    except (yaml.YAMLError, UnicodeError):
        odd = yaml.reader.Reader.NON_PRINTABLE.search(text)
        line = text.count("\n", 0, odd.start() if odd else 0) + 1
        raise InvalidRequest(f"{origin}:{line}: the text holds a control character") from None


def dump_document(data: dict[str, Any], comments: list[str]) -> str:
    """YAML text that starts with these comments."""
    header = "".join(f"# {line}\n" for comment in comments for line in comment.splitlines())
    return header + yaml.safe_dump(data, sort_keys=False, default_flow_style=None, allow_unicode=True, width=116)


def _tree(text: str, origin: str) -> Node:
    """Where tabs and spaces are mixed, the tab is as wide as makes the lines fit together."""
    if "\t" not in text:
        return _Builder(text, origin).document()
    errors = []
    for width in _TAB_WIDTHS:
        try:
            return _Builder(_untabbed(text, width), origin).document()
        except yaml.MarkedYAMLError as error:
            errors.append(error)
    raise errors[0]


def _untabbed(text: str, width: int) -> str:
    return _INDENT.sub(lambda indent: indent[0].expandtabs(width), text)


class _Builder:
    def __init__(self, text: str, origin: str):
        self.events = yaml.parse(text, Loader=_LOADER)
        self.lines, self.origin = text.split("\n"), origin
        self.anchors: dict[str, tuple[Node, int]] = {}
        self.values = self.aliased = 0

    def document(self) -> Node:
        roots = [
            self.node(next(self.events), "", 0) for event in self.events if isinstance(event, yaml.DocumentStartEvent)
        ]
        roots = [root for root in roots if root.value is not None]
        if len(roots) > 1:
            raise roots[1].error("a second document starts here; a file holds one")
        return roots[0] if roots else Node(None, self.origin, 1)

    def node(self, event: Any, label: str, depth: int) -> Node:
        node = Node(None, self.origin, event.start_mark.line + 1, label)
        if isinstance(event, yaml.AliasEvent):
            return self.alias(str(event.anchor), node)
        before = self.values + self.aliased
        self.values += 1
        if depth > limits.NESTING or self.values > limits.VALUES:
            limits.check(depth, limits.NESTING, "levels of nesting", node.key_where)
            limits.check(self.values, limits.VALUES, "values", node.key_where)
        if isinstance(event, yaml.ScalarEvent):
            self.scalar(event, node)
        elif isinstance(event, yaml.SequenceStartEvent):
            node.value = []
            while not isinstance(item := next(self.events), yaml.SequenceEndEvent):
                node.value.append(self.node(item, label, depth + 1))
        else:
            node.value = self.mapping(depth + 1)
        if event.anchor:
            self.anchors[event.anchor] = (node, self.values + self.aliased - before)
        return node

    def scalar(self, event: Any, node: Node) -> None:
        node.value = None if not event.style and event.value in _NULLS else event.value
        if event.style in ("|", ">"):
            node.line += 1
        elif event.value.isdigit() and node.line <= len(self.lines):
            before = self.lines[node.line - 1][max(0, event.start_mark.column - 2) : event.start_mark.column]
            node.glued = before.endswith(",") and before[0].isdigit()

    def alias(self, anchor: str, place: Node) -> Node:
        if anchor not in self.anchors:
            raise place.error(f"the alias *{anchor} has no finished anchor before it")
        node, size = self.anchors[anchor]
        self.aliased += size
        limits.check(self.aliased, limits.ALIASED_VALUES, "values repeated by aliases", place.key_where)
        return replace(node, label=place.label)

    def mapping(self, depth: int) -> dict[str, Node]:
        own: dict[str, tuple[str, Node]] = {}
        merged: dict[str, tuple[str, Node]] = {}
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            key = self.node(event, "", depth)
            name = (event.value if isinstance(event, yaml.ScalarEvent) else key.text()).strip()
            value = self.node(next(self.events), name[:60], depth)
            value.key_line, value.glued = key.line, key.glued and value.value is None
            if name == "<<":
                for source in reversed(value.items() if isinstance(value.value, list) else [value]):
                    merged.update({fold(entry[0]): entry for entry in source.entries().items()})
            elif fold(name) in own and not value.glued:
                first, earlier = own[fold(name)]
                case = "" if first == name else f" as '{first}'; letter case does not tell names apart"
                raise key.error(f"'{name}' is repeated: it is already on line {earlier.key_line}{case}")
            else:
                own[fold(name)] = (name, value)
        return dict((merged | own).values())
