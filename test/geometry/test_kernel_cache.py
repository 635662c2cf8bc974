"""A kernel's key finds modules through imported functions and classes, so a lone constant could change unseen."""

import ast
import importlib
from pathlib import Path

import pytest

import tamp_planner
from tamp_planner.geometry.kernels import compiling

ROOT = Path(tamp_planner.__file__).parents[1]
KERNEL_MODULES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts)
    for path in sorted((ROOT / "tamp_planner").rglob("*.py"))
    if "\n@kernel\n" in path.read_text() and path.parent.name != "ros"
]


def sources_of_constants(module):
    for node in ast.parse(Path(importlib.import_module(module).__file__).read_text()).body:
        ours = isinstance(node, ast.ImportFrom) and node.module.startswith("tamp_planner.")
        if ours and any(alias.name.isupper() for alias in node.names):
            yield node.module


@pytest.mark.parametrize("module", KERNEL_MODULES)
def test_a_kernels_key_covers_the_constants_that_it_compiles_in(module, monkeypatch):
    importlib.import_module(module)
    hashed, uncached = set(), compiling._fingerprint.__wrapped__

    def noting(name):
        hashed.add(name)
        return uncached(name)

    monkeypatch.setattr(compiling, "_fingerprint", noting)
    noting(module)
    assert {source for name in hashed for source in sources_of_constants(name)} - hashed == set()
