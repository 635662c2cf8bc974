"""The virtual environment with the packages that pyproject.toml lists."""

from __future__ import annotations

import importlib.util
import re
import shutil
import sys
import sysconfig
from collections.abc import Sequence
from pathlib import Path

import conda
from cache import REPOSITORY, folder_for, once
from system import SetupError, call, require_system_packages

PYPROJECT = REPOSITORY / "pyproject.toml"
INTERPRETER = (sys.base_prefix, sys.version)
SITE_PACKAGES = f"lib/python{sys.version_info.major}.{sys.version_info.minor}/site-packages"
FIRST_PYTHON_WITHOUT_PYBULLET_WHEEL = (3, 12)
OVERRIDES = "overrides.txt"  # in an environment: requirements that its base meets, which uv would not notice


def prepare(extras: Sequence[str], pins: Sequence[str] = (), version: str = "") -> Path:
    """The environment, holding at least these extras. `pins` are further requirements, such as `numpy<2`.

    With a `version`, such as 3.12, it is made on that Python from conda-forge, and not on the one that runs this.
    """
    requirements = PYPROJECT.read_text().partition("\n[tool.")[0]
    base = _conda_python(version) if version else None
    venv = folder_for("python", base or INTERPRETER, requirements, tuple(pins))
    once(venv, "installing the Python packages", lambda: _create(venv, pins, base))
    if extras:
        arguments = ["-r", PYPROJECT, *(f"--extra={extra}" for extra in extras), *pins]
        what = f"installing the Python packages for {', '.join(extras)}"
        once(venv, what, lambda: install(venv, *arguments), addition="-" + "-".join(extras))
    return venv


def install(venv: Path, *arguments: object) -> None:
    overrides = ["--overrides", venv / OVERRIDES] if (venv / OVERRIDES).exists() else []
    call(_uv(), "pip", "install", "--python", venv / "bin/python", *overrides, *arguments)


def require_compiler(*tools: str) -> None:
    """A C++ compiler, Python's headers and these tools, each of which Debian packages under its own name."""
    missing = [tool for tool in ("g++", *tools) if not shutil.which(tool)]
    if not Path(sysconfig.get_paths()["include"], "Python.h").exists():
        missing.append("python3-dev")
    require_system_packages(missing)


def _conda_python(version: str) -> Path:
    """Where PyBullet has no wheel, conda-forge's build comes with it, which saves compiling it."""
    if not (numbers := re.fullmatch(r"(3)\.(\d+)", version)):
        raise SetupError(f"TAMP_RUN_PYTHON is '{version}'; give a version such as 3.12")
    has_wheel = tuple(map(int, numbers.groups())) < FIRST_PYTHON_WITHOUT_PYBULLET_WHEEL
    return conda.environment("conda", f"Python {version}", [f"python={version}", *([] if has_wheel else ["pybullet"])])


def _create(venv: Path, pins: Sequence[str], base: Path | None) -> None:
    if base:
        call(_uv(), "venv", "--allow-existing", "--system-site-packages", "--python", base / "bin/python", venv)
        if any(base.glob("conda-meta/pybullet-*")):
            (venv / OVERRIDES).write_text("pybullet; sys_platform == 'never'\n")
    else:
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
