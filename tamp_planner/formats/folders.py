"""Finding the files that a file names, and the files that ship with the package."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from tamp_planner.formats.files import PathLike
from tamp_planner.model.errors import InvalidRequest
from tamp_planner.model.names import fold

_PACKAGE = Path(__file__).resolve().parents[1]


@dataclass(frozen=True)
class Folder:
    """Where relative names are looked up. If `allowed` is given, only files under those folders can be found."""

    bases: tuple[Path, ...] = (Path(),)
    allowed: tuple[Path, ...] | None = None
    packages: Mapping[str, Path] = field(default_factory=dict)

    @classmethod
    def confined(cls, folders: Iterable[PathLike]) -> Folder:
        """For text from someone who may read these folders and nothing else."""
        real = tuple(Path(os.path.realpath(os.path.expanduser(folder))) for folder in folders if str(folder))
        return cls(real, real)

    def beside(self, file: PathLike) -> Folder:
        return replace(self, bases=(Path(file).parent,))

    def find(self, name: str, where: object) -> Path:
        """The file that a path, a `file://` or a `package://` address means."""
        candidates = [] if "\0" in name else [_as_on_disk(path) for path in self._candidates(name.replace("\\", "/"))]
        if self.allowed is not None:
            real = [Path(os.path.realpath(path)) for path in candidates]
            candidates = [path for path in real if any(path.is_relative_to(folder) for folder in self.allowed)]
            if not candidates:
                folders = ", ".join(map(str, self.allowed)) or "none are listed"
                raise InvalidRequest(f"{where}: '{name}' is outside the folders that may be read ({folders})")
        for path in candidates:
            if os.path.isfile(path):
                return path
        hint = f" (looked for {candidates[0]})" if candidates and str(candidates[0]) != name else ""
        if name.startswith("package://") and not candidates:
            hint = " (source its ROS workspace, or give the package's folder under `packages` in the robot file)"
        raise InvalidRequest(f"{where}: cannot find the file '{name}'{hint}")

    def package(self, name: str) -> Path | None:
        """A ROS package's folder: as given, around the naming file, in a sourced workspace, or from a wheel."""
        if name in self.packages:
            return self.packages[name]
        if name == "tamp_planner":
            return shipped_folder()
        around = [folder for base in self.bases for folder in (base.resolve(), *base.resolve().parents)]
        folders = [
            *(folder for folder in around if folder.name == name),
            *(prefix / "share" / name for prefix in _paths("AMENT_PREFIX_PATH")),
            *(folder / name for folder in _paths("ROS_PACKAGE_PATH")),
            *(Path(entry, "cmeel.prefix/share", name) for entry in sys.path),
            *(folder / name for folder in around[:4]),
        ]
        return next(filter(os.path.isdir, folders), None)

    def _candidates(self, name: str) -> Iterator[Path]:
        if name.startswith("package://"):
            package, _, rest = name.removeprefix("package://").partition("/")
            if folder := self.package(package):
                yield folder / rest.lstrip("/")
        else:
            yield from (base / os.path.expanduser(name.removeprefix("file://")) for base in self.bases)


def shipped_folder() -> Path:
    """The folder that holds config/ and urdf/: the package itself when installed, or the checkout around it."""
    for folder in (_PACKAGE, _PACKAGE.parent):
        if (folder / "urdf/hsr.urdf.xacro").is_file():
            return folder
    raise InvalidRequest(f"the robot files are missing from the installation at {_PACKAGE}")


def _paths(variable: str) -> list[Path]:
    return [Path(entry) for entry in os.environ.get(variable, "").split(os.pathsep) if entry]


def _as_on_disk(path: Path) -> Path:
    """The path in the disk's letter case, since files written on Windows or macOS often name it in another."""
    if os.path.lexists(path):
        return path
    found = Path(path.anchor)
    for part in path.parts[bool(path.anchor) :]:
        try:
            names = [part] if os.path.lexists(found / part) else os.listdir(found)
        except OSError:
            return path
        matches = [name for name in names if fold(name) == fold(part)]
        if len(matches) != 1:
            return path
        found /= matches[0]
    return found
