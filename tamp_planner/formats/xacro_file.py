"""Expanding xacro. It evaluates Python expressions, so text that came over the network never gets here."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path

from tamp_planner.formats.cache import cached
from tamp_planner.formats.files import read_text
from tamp_planner.formats.folders import Folder
from tamp_planner.formats.xml_file import parse_xml
from tamp_planner.model.errors import InvalidRequest

_READS_MORE = re.compile(r"\$\((?!arg )|xacro:include|load_yaml")


def read_description(path: Path, folder: Folder, arguments: Mapping[str, str]) -> str:
    """The text of a URDF or SRDF, expanded if it is xacro."""
    text = read_text(path)
    if path.suffix.lower() != ".xacro" and not _has_xacro_tags(text):
        return text
    if folder.allowed is not None:
        raise InvalidRequest(f"{path}: xacro can run code, so a goal cannot load it; expand it to a plain file")
    if _READS_MORE.search(text):
        return _expand(text, path, folder, arguments)
    recipe = f"xacro 1 {sorted(arguments.items())}"
    return str(cached(recipe, text.encode(), lambda: _expand(text, path, folder, arguments)))


def _has_xacro_tags(text: str) -> bool:
    """Expanded files often keep such tags in their comments."""
    return any("<xacro:" in stretch.partition("<!--")[0] for stretch in text.split("-->"))


def _expand(text: str, path: Path, folder: Folder, arguments: Mapping[str, str]) -> str:
    import xacro
    from xacro import substitution_args

    def find(package: str) -> str:
        if (found := folder.beside(path).package(package)) is None:
            raise LookupError(f"cannot find the package '{package}': source its workspace, or give its folder")
        return str(found.resolve())

    parse_xml(text, str(path))  # for its limits, and for errors with a line
    original, substitution_args._eval_find = substitution_args._eval_find, find  # xacro has no hook, and needs ROS
    try:
        xacro.init_stacks(str(path))
        document = xacro.parse(text.lstrip())
        xacro.process_doc(document, mappings=dict(arguments))
        return str(document.toxml())
    except Exception as error:  # an expression in the file can raise anything
        raise InvalidRequest(f"{path}: xacro failed: {error}") from None
    finally:
        substitution_args._eval_find = original
