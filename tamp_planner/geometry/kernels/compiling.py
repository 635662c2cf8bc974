"""How kernels are compiled, and where the machine code is kept."""

from __future__ import annotations

import hashlib
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, ClassVar

import numba
from numba.core import caching
from platformdirs import user_cache_path

# Not `nnan` or `ninf`: empty tree slots and unlimited joints are infinite.
_FAST_MATH = {"contract", "reassoc", "nsz", "arcp"}
# Without the runtime, arrays are not reference counted, which would cost more than a check. Callers bring buffers.
_OPTIONS: dict[str, Any] = {"fastmath": _FAST_MATH, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_INNER_OPTIONS: dict[str, Any] = {**_OPTIONS, "no_cpython_wrapper": True}


def inlined(function: Callable[..., Any]) -> Any:
    """A small function that melts into the kernels that call it."""
    return _without_literals(numba.njit(forceinline=True, **_INNER_OPTIONS)(function))


def subroutine(function: Callable[..., Any]) -> Any:
    """A large function that only kernels call."""
    return _without_literals(numba.njit(**_INNER_OPTIONS)(function))


def _without_literals(dispatcher: Any) -> Any:
    """Numba would compile a function again for each constant that it is called with."""
    template_for = dispatcher.get_call_template
    dispatcher.get_call_template = lambda kinds, named: template_for(tuple(map(numba.types.unliteral, kinds)), named)
    return dispatcher


def kernel(function: Callable[..., Any]) -> Any:
    """A function that Python calls. It cannot allocate arrays."""
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    with suppress(RuntimeError):  # no folder can be written: compile in every process
        dispatcher._cache = _KernelCache(function)
    return dispatcher


@cache
def _fingerprint(module_name: str) -> str:
    """A hash of a module's name and source, and of all that it imports from this package."""
    module = sys.modules[module_name]
    origins = {str(getattr(value, "__module__", "")) for value in vars(module).values()} - {module_name}
    digest = hashlib.sha256(module_name.encode() + Path(str(module.__file__)).read_bytes())  # cached code names it
    for origin in sorted(name for name in origins if name.startswith("tamp_planner.")):
        digest.update(_fingerprint(origin).encode())
    return digest.hexdigest()[:16]


class _ContentLocator(caching._CacheLocator):
    """Keys machine code by content. Numba's own key misses a change in a callee's file, and is lost by a new clone."""

    def __init__(self, function: Callable[..., Any], source: str):
        self._py_file = source
        self._stamp = _fingerprint(function.__module__)

    def get_cache_path(self) -> str:
        return str(user_cache_path("tamp_planner") / "kernels" / f"{numba.__version__}-{self._stamp}")

    def get_source_stamp(self) -> str:
        return self._stamp

    def get_disambiguator(self) -> str:
        return "0"

    @classmethod
    def from_function(cls, function: Callable[..., Any], source: str) -> _ContentLocator | None:
        locator = cls(function, source)
        try:
            locator.ensure_cache_path()
        except OSError:
            return None
        return locator


class _ContentCacheImpl(caching.CompileResultCacheImpl):
    _locator_classes: ClassVar[list[Any]] = [_ContentLocator]  # type: ignore[misc]


class _KernelCache(caching.FunctionCache):
    _impl_class = _ContentCacheImpl
