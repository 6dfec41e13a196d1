"""Read and write saved files. A write is whole or does not happen."""

from __future__ import annotations

import glob
import json
import os
import secrets
import stat
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

from ..core.errors import WoeError
from ..core.limits import MAX_FILE_BYTES
from . import schema
from .document import Document
from .migrations import upgraded

PathLike = str | os.PathLike[str]

_LOCK_SECONDS = 10
#: On Windows, a virus scanner or another reader can hold a file for a moment.
_PAUSES = (0.02, 0.05, 0.1, 0.3, 0.5)
_ACCESS_LIST = "system.posix_acl_access"


def as_path(path: PathLike) -> Path:
    if not isinstance(path, (str, os.PathLike)):
        raise WoeError(f"Give the path of a file, not a {type(path).__name__}.")
    return Path(path).expanduser()


@contextmanager
def exclusively(file: Path) -> Iterator[Path]:
    """Keep other writers out, by a lock that the system releases if this process dies.

    It gives the name for a draft. That is always the same, so killed writers leave one at most.
    """
    import filelock

    # filelock would make a folder that is missing, and so hide a mistyped path.
    if not os.path.isdir(file.parent):
        raise WoeError(f"Cannot write {file}: its folder does not exist. Make it, or use another.")
    # Whoever may save the file must be able to open its lock.
    lock = filelock.FileLock(file.with_name(f".{file.name}.lock"), mode=0o666)
    try:
        lock.acquire(_LOCK_SECONDS, poll_interval=0.005)
    except filelock.Timeout:
        raise WoeError(f"Another program is writing {file}. Try again.") from None
    except (OSError, NotImplementedError) as error:
        raise WoeError(
            f"Cannot write {file}, since it cannot be locked: {error}. Check that its folder can "
            "be written to, or use one on a local disk."
        ) from error
    try:
        yield file.with_name(f".{file.name}.tmp")
    finally:
        lock.release()


@dataclass(frozen=True)
class JsonText:
    """A variable that is already laid out, so that a save need not do it again."""

    text: str

    @classmethod
    def of(cls, entry: schema.Json) -> JsonText:
        return cls(dumps(entry, "    "))


def dumps(value: Any, indent: str = "") -> str:
    """JSON with a line for each bin: anything that holds no list or object stays on one line."""
    if isinstance(value, JsonText):
        return value.text
    items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    if not any(isinstance(item, (dict, list, JsonText)) for item in items):
        return json.dumps(value, ensure_ascii=False, allow_nan=False)
    inner = indent + "  "
    if isinstance(value, dict):
        lines = [f"{inner}{json.dumps(key)}: {dumps(item, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    return "[\n" + ",\n".join(inner + dumps(item, inner) for item in value) + f"\n{indent}]"


def write_json(file: Path, data: schema.Json, draft: Path | None = None) -> bytes:
    content = (dumps(data) + "\n").encode(errors="backslashreplace")
    if len(content) > MAX_FILE_BYTES:
        raise WoeError(
            f"{file.name} would pass the limit of {MAX_FILE_BYTES // 10**6} MB. Leave out the "
            "variables that have the most levels."
        )
    write_atomically(file, content, draft)
    return content


def write_atomically(path: PathLike, content: bytes, draft: Path | None = None) -> None:
    """Write a draft beside the file, put it in the file's place, and clear any dead drafts."""
    file = as_path(path).resolve()
    draft = draft or file.with_name(f".{file.name}.{secrets.token_hex(4)}.tmp")
    try:
        while not _drafted_and_replaced(file, content, draft):
            pass
        with suppress(OSError):
            for other in file.parent.glob(f".{glob.escape(file.name)}.{'[0-9a-f]' * 8}.tmp"):
                other.unlink(missing_ok=True)
    except OSError as error:
        raise WoeError(
            f"Cannot write {file}: {error.strerror or error}. Check that its folder exists, can be "
            "written to and has room."
        ) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def _drafted_and_replaced(file: Path, content: bytes, draft: Path) -> bool:
    """False if another writer, on finishing, took the draft for a dead one and cleared it."""
    old = _replaceable(file)
    draft.unlink(missing_ok=True)
    stream = draft.open("xb")
    try:
        with stream:
            if old is not None:
                _copy_access(file, old, draft)
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        _replace(draft, file)
    except FileNotFoundError:
        if draft.exists():
            raise
        return False
    return True


def _replaceable(file: Path) -> os.stat_result | None:
    """The status of the file to be replaced. A rename would itself ignore the file's mode."""
    if not file.exists():
        return None
    old = file.stat()
    if not stat.S_ISREG(old.st_mode):
        raise WoeError(f"Cannot write {file}: it is a folder or a device. Give the path of a file.")
    if not (old.st_mode & 0o222 and os.access(file, os.W_OK)):
        raise WoeError(f"Cannot write {file}: it is read-only. Allow writing, or use another path.")
    return old


def _copy_access(file: Path, old: os.stat_result, draft: Path) -> None:
    """Let the same people use the new file. A share may refuse, and then sets access itself."""
    if hasattr(os, "chown"):
        # Anyone may pass a file to a group of their own, but only root to another owner.
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):
                os.chown(draft, owner, group)
    group_only = (old.st_mode >> 3) & ~old.st_mode & 0o6
    if group_only and draft.stat().st_gid != old.st_gid:
        raise WoeError(
            f"Cannot write {file}: you are not in its group ({old.st_gid}), whose members would "
            "lose their access. Change its group, or use another path."
        )
    with suppress(OSError):
        os.chmod(draft, stat.S_IMODE(old.st_mode))
    if hasattr(os, "getxattr"):
        with suppress(OSError):
            os.setxattr(draft, _ACCESS_LIST, os.getxattr(file, _ACCESS_LIST))


def _replace(draft: Path, file: Path) -> None:
    for pause in _PAUSES:
        with suppress(PermissionError):
            return os.replace(draft, file)
        time.sleep(pause)
    try:
        return os.replace(draft, file)
    except PermissionError as error:
        raise WoeError(
            f"Cannot replace {file}: it is open in another program, such as Excel, or only its "
            "owner may replace it. Close it there, or use another path."
        ) from error


def read_document(path: PathLike) -> Document:
    file = as_path(path)
    data = parse_saved(file, read_content(file))
    with understood(file):
        return schema.decode(data)


def read_content(file: Path) -> bytes:
    try:
        if file.stat().st_size > MAX_FILE_BYTES:
            raise WoeError(
                f"{file} is larger than the {MAX_FILE_BYTES // 10**6} MB that a saved binning can "
                "be. Check that it is the right file."
            )
        return file.read_bytes()
    except OSError as error:
        raise WoeError(f"Cannot read {file}: {error.strerror}. Check the path.") from error


def parse_saved(file: Path, content: bytes) -> schema.Json:
    """A saved file's JSON, in the present format."""
    with understood(file):
        data = json.loads(content, parse_constant=_refuse_constant)
        if not isinstance(data, dict) or data.get("format") != schema.FORMAT:
            raise WoeError("it was not saved by woewidget")
        if type(data["version"]) is not int or data["version"] < 1:
            raise WoeError(f"its version is {data['version']!r}")
    if data["version"] > schema.VERSION:
        raise WoeError(
            f"{file} has format version {data['version']}, from a newer woewidget; this one reads "
            f"up to version {schema.VERSION}. Upgrade woewidget. The file is left as it is."
        )
    with understood(file):
        return upgraded(data)


@contextmanager
def understood(file: Path) -> Iterator[None]:
    """Turn any fault in a file's content into one clear error."""
    try:
        yield
    except (
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        RecursionError,
        OverflowError,
    ) as error:
        cause = f"it lacks the entry {error}" if isinstance(error, KeyError) else str(error)
        raise WoeError(
            f"{file} is corrupt or not a saved binning: {cause.rstrip('.')}. It is left as it is: "
            "restore it from a copy, or use another path."
        ) from error


def _refuse_constant(name: str) -> NoReturn:
    raise WoeError(f"{name} is not JSON")
