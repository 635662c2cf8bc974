"""The virtual environment with the packages that pyproject.toml lists."""

from __future__ import annotations

import importlib.util
import shutil
import sys
import sysconfig
from collections.abc import Sequence
from pathlib import Path

from cache import REPOSITORY, folder_for, once
from system import call, require_system_packages

PYPROJECT = REPOSITORY / "pyproject.toml"
INTERPRETER = (sys.base_prefix, sys.version)
SITE_PACKAGES = f"lib/python{sys.version_info.major}.{sys.version_info.minor}/site-packages"
FIRST_PYTHON_WITHOUT_PYBULLET_WHEEL = (3, 12)


def prepare(extras: Sequence[str], pins: Sequence[str] = ()) -> Path:
    """The environment, holding at least these extras. `pins` are further requirements, such as `numpy<2`."""
    requirements = PYPROJECT.read_text().partition("\n[tool.")[0]
    venv = folder_for("python", INTERPRETER, requirements, tuple(pins))
    once(venv, "installing the Python packages", lambda: _create(venv, pins))
    if extras:
        arguments = ["-r", PYPROJECT, *(f"--extra={extra}" for extra in extras), *pins]
        what = f"installing the Python packages for {', '.join(extras)}"
        once(venv, what, lambda: install(venv, *arguments), addition="-" + "-".join(extras))
    return venv


def install(venv: Path, *arguments: object) -> None:
    call(_uv(), "pip", "install", "--python", venv / "bin/python", *arguments)


def require_compiler(*tools: str) -> None:
    """A C++ compiler, Python's headers and these tools, each of which Debian packages under its own name."""
    missing = [tool for tool in ("g++", *tools) if not shutil.which(tool)]
    if not Path(sysconfig.get_paths()["include"], "Python.h").exists():
        missing.append("python3-dev")
    require_system_packages(missing)


def _create(venv: Path, pins: Sequence[str]) -> None:
    if sys.version_info >= FIRST_PYTHON_WITHOUT_PYBULLET_WHEEL:
        require_compiler()
    call(_uv(), "venv", "--allow-existing", "--python", sys.executable, venv)
    install(venv, "-r", PYPROJECT, *pins)
    # The project itself is not installed, so that clones can share the environment; PYTHONPATH names the clone.
    command = venv / "bin/tamp"
    command.write_text(
        "#!/usr/bin/env python\nfrom tamp_planner.cli import main\n\n"
        'if __name__ == "__main__":\n    raise SystemExit(main())\n'
    )
    command.chmod(0o755)


def _uv() -> str:
    if found := shutil.which("uv"):
        return found
    folder = folder_for("uv", INTERPRETER)

    def fetch() -> None:
        require_system_packages([] if importlib.util.find_spec("ensurepip") else ["python3-venv"])
        call(sys.executable, "-m", "venv", folder)
        call(folder / "bin/python", "-m", "pip", "install", "uv")

    once(folder, "fetching the installer uv", fetch)
    return str(folder / "bin/uv")
