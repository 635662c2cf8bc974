"""XML text to elements that know their line, within the limits."""

from __future__ import annotations

from dataclasses import dataclass, field
from xml.parsers import expat

from tamp_planner.formats import limits
from tamp_planner.formats.files import tidy
from tamp_planner.formats.node import parse_number
from tamp_planner.model.errors import InvalidRequest


@dataclass(slots=True, eq=False)
class Element:
    """Tags and attribute names are in lower case."""

    tag: str
    attributes: dict[str, str]
    where: str
    children: list[Element] = field(default_factory=list)
    text: str = ""

    def error(self, problem: str) -> InvalidRequest:
        return InvalidRequest(f"{self.where}: <{self.tag}> {problem}")

    def all(self, tag: str) -> list[Element]:
        return [child for child in self.children if child.tag == tag]

    def optional(self, tag: str) -> Element:
        """The first such child, or an empty one."""
        return next(iter(self.all(tag)), None) or Element(tag, {}, self.where)

    def child(self, tag: str) -> Element:
        if not self.all(tag):
            raise self.error(f"has no <{tag}>")
        return self.all(tag)[0]

    def attribute(self, name: str) -> str:
        if name not in self.attributes:
            raise self.error(f"has no `{name}`")
        return self.attributes[name].strip()

    def number(self, name: str, default: float | None = None) -> float:
        return self.numbers(name, 1, None if default is None else [default])[0]

    def numbers(self, name: str, count: int, default: list[float] | None = None) -> list[float]:
        if default is not None and not self.attributes.get(name, "").strip():
            return default
        words = self.attribute(name).split()
        if len(words) != count:
            raise self.error(f"needs {count} numbers in `{name}`, not {len(words)}")
        return [parse_number(word, f"{self.where}: {name}") for word in words]


def parse_xml(text: str, origin: str) -> Element:
    """The root element. Entities are refused, because they can read other files or multiply the text."""
    limits.check(len(text), limits.TEXT_BYTES, "characters", origin)
    text = tidy(text)
    skipped_lines = text[: len(text) - len(text.lstrip())].count("\n")
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    open_elements = [Element("", {}, origin)]
    count = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal count
        count += 1
        where = f"{origin}:{parser.CurrentLineNumber + skipped_lines}"
        limits.check(len(open_elements), limits.NESTING, "levels of nesting", where)
        limits.check(count, limits.VALUES, "elements", where)
        element = Element(tag.lower(), {name.lower(): value for name, value in attributes.items()}, where)
        open_elements[-1].children.append(element)
        open_elements.append(element)

    def add_text(data: str) -> None:
        if not open_elements[-1].children:
            open_elements[-1].text += data

    def refuse_entity(*_: object) -> None:
        raise InvalidRequest(f"{origin}:{parser.CurrentLineNumber + skipped_lines}: XML entities are not allowed")

    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: open_elements.pop()
    parser.CharacterDataHandler, parser.EntityDeclHandler = add_text, refuse_entity
    try:
        parser.Parse(text.lstrip().encode(errors="replace"), True)
    except expat.ExpatError as error:
        line = error.lineno + skipped_lines
        raise InvalidRequest(f"{origin}:{line}: not valid XML: {expat.ErrorString(error.code)}") from None
    return open_elements[0].children[0]
