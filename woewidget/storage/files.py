"""Read and write saved files. A write is whole or does not happen."""

from __future__ import annotations

import json
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NoReturn

from ..core.errors import WoeError
from ..core.limits import MAX_FILE_BYTES
from . import json_text, schema
from .document import Document
from .migrations import upgraded

PathLike = str | os.PathLike[str]


def as_path(path: PathLike) -> Path:
    if not isinstance(path, (str, os.PathLike)):
        raise WoeError(f"Give the path of a file, not a {type(path).__name__}.")
    return Path(path).expanduser()


def save(document: Document, path: PathLike) -> None:
    """Replace an earlier saved file, but never one that this version could not read."""
    file = as_path(path)
    if file.is_file() and file.stat().st_size:
        read_document(file)
    write_json(file, schema.encode(document))


def write_json(file: Path, data: schema.Json) -> None:
    content = (json_text.dumps(data) + "\n").encode(errors="backslashreplace")
    if len(content) > MAX_FILE_BYTES:
        raise WoeError(
            f"{file.name} would pass the limit of {MAX_FILE_BYTES // 10**6} MB. Leave out the "
            "variables that have the most levels."
        )
    write_atomically(file, content)


def write_atomically(path: PathLike, content: bytes) -> None:
    file = as_path(path).resolve()
    draft = file.with_name(f".{file.name}.{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        if file.exists():
            shutil.copymode(file, draft)
        os.replace(draft, file)
    except OSError as error:
        raise WoeError(
            f"Cannot write {file}: {error.strerror or error}. Check that its folder exists, can be "
            "written to and has room."
        ) from error
    finally:
        if draft.exists():
            draft.unlink()


def read_document(path: PathLike) -> Document:
    file = as_path(path)
    data = read_json(file)
    with understood(file):
        return schema.decode(data)


def read_json(file: Path) -> schema.Json:
    """A saved file's JSON, in the present format."""
    try:
        if file.stat().st_size > MAX_FILE_BYTES:
            raise WoeError(
                f"{file} is larger than the {MAX_FILE_BYTES // 10**6} MB that a saved binning can "
                "be. Check that it is the right file."
            )
        content = file.read_bytes()
    except OSError as error:
        raise WoeError(f"Cannot read {file}: {error.strerror}. Check the path.") from error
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
