"""Reading text however it was saved, and writing a file whole or not at all."""

from __future__ import annotations

import codecs
import os
import secrets
import stat
import unicodedata
from pathlib import Path
from typing import TypeAlias

from tamp_planner.formats import limits
from tamp_planner.model.errors import InvalidRequest

PathLike: TypeAlias = str | os.PathLike[str]

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)}


def read_bytes(path: PathLike, limit: int = limits.TEXT_BYTES) -> bytes:
    try:
        with open(path, "rb") as file:
            data = file.read(limit + 1)
    except (OSError, ValueError) as error:
        raise InvalidRequest(f"cannot read {path}: {_reason(error)}") from None
    if len(data) > limit:
        raise InvalidRequest(f"{path}: the file is too large: the limit is {limit // limits.MEGABYTE} MB")
    return data


def read_text(path: PathLike, limit: int = limits.TEXT_BYTES) -> str:
    return decode(read_bytes(path, limit), str(path))


def decode(data: bytes, origin: str) -> str:
    """Tidy text from UTF-8, UTF-16, UTF-32 or the Western Windows code page."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    if b"\0" in data and encoding in (None, "utf-8"):
        raise InvalidRequest(f"{origin}: this is not a text file")
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InvalidRequest(f"{origin}: broken {encoding.upper()} text at byte {error.start}") from None
        # Only the bytes that are not UTF-8, so that one pasted character does not garble every other accent.
        text = data.decode("utf-8", errors="surrogateescape").translate(_STRAY_BYTES)
    return tidy(text)


def tidy(text: str) -> str:
    """The text with no byte order mark, Unix line ends, plain spaces and composed accents."""
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ")
    return unicodedata.normalize("NFC", text)


def write_text(path: PathLike, text: str) -> None:
    """Replace the file in one step, so that a reader or a crash never meets half of it."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            Path(path).write_text(text, encoding="utf-8")  # a pipe or a device, such as /dev/stdout
        else:
            _replace(Path(os.path.realpath(path)), text.encode(errors="backslashreplace"))
    except (OSError, ValueError) as error:
        raise InvalidRequest(f"cannot write {path}: {_reason(error)}") from None


def _replace(target: Path, data: bytes) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _unmarked_utf16(data: bytes) -> str | None:
    """Mostly Latin text in UTF-16 has a zero in every other byte."""
    head = data[:200]
    if head[1::2].count(0) > len(head) / 4:
        return "utf-16-le"
    return "utf-16-be" if head[::2].count(0) > len(head) / 4 else None


def _reason(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()
