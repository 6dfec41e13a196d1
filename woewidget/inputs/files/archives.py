"""Take the one table out of a compressed file or an archive, up to a stated size."""

from __future__ import annotations

import io
import re
import tarfile
import zipfile
from collections.abc import Iterable
from importlib import import_module

from ...core import limits
from ...core.errors import WoeError, listing
from .table_file import TableFile, format_of, not_read

#: Imported when needed, as a Python can be built without bz2 or lzma.
_STREAMS = {"gzip": "gzip", "bz2": "bz2", "xz": "lzma"}
_CHUNK_BYTES = 2**24
#: Documents that are zip files, by a member that only they have.
_DOCUMENTS = {
    "xl/workbook.bin": "a binary Excel workbook (xlsb)",
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a PowerPoint presentation",
    "META-INF/manifest.xml": "an OpenDocument file (ods)",
    "Index/Document.iwa": "an Apple Numbers file",
}
_HIDDEN = re.compile(r"(?:^|/)(?:__MACOSX/|\.[^/]*$|Thumbs\.db$)")
_PAPERS = re.compile(r"(?:^|/)(?:readme|licen[cs]e)[^/]*$|\.(?:md|pdf|docx?|names)$", re.IGNORECASE)


def unpack(content: bytes, source: TableFile) -> tuple[bytes, str | None]:
    """The content inside any layers of packing, and its format."""
    packed = len(content)
    for _ in range(limits.MAX_ARCHIVE_DEPTH + 1):
        kind = format_of(content)
        if kind in _STREAMS:
            with source.read_as(kind):
                content = _from_stream(content, _STREAMS[kind], packed, source.name)
        elif kind == "tar":
            with source.read_as(kind):
                content = _from_tar(content, packed, source.name)
        elif kind == "zip":
            with source.read_as("zip or xlsx"):
                inner = _from_zip(content, packed, source.name)
            if inner is None:
                return content, "xlsx"
            content = inner
        else:
            return content, kind
    raise WoeError(
        f"{source.name} has archives within archives, past the limit of "
        f"{limits.MAX_ARCHIVE_DEPTH} layers. Unpack it first."
    )


def _from_stream(content: bytes, module: str, packed: int, name: str) -> bytes:
    unpacked = io.BytesIO()
    with import_module(module).open(io.BytesIO(content)) as stream:
        while unpacked.write(stream.read(_CHUNK_BYTES)):
            _check_size(unpacked.tell(), packed, name)
    return unpacked.getvalue()


def _from_tar(content: bytes, packed: int, name: str) -> bytes:
    with tarfile.open(fileobj=io.BytesIO(content), mode="r:") as archive:
        member = archive.getmember(_only_table((m.name for m in archive if m.isfile()), name))
        _check_size(member.size, packed, name)
        stream = archive.extractfile(member)
        return stream.read() if stream else b""


def _from_zip(content: bytes, packed: int, name: str) -> bytes | None:
    """None for a workbook. zipfile gives no more of a member than the size that it declares."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = {member.filename: member for member in archive.infolist() if not member.is_dir()}
        for mark, kind in _DOCUMENTS.items():
            if mark in members:
                raise not_read(name, kind)
        if "[Content_Types].xml" in members:
            _check_size(sum(member.file_size for member in members.values()), packed, name)
            return None
        member = members[_only_table(members, name)]
        if member.flag_bits & 1:
            raise WoeError(f"{name} has a password. Unpack it first.")
        _check_size(member.file_size, packed, name)
        try:
            with archive.open(member) as stream:
                return stream.read(member.file_size + 1)
        except NotImplementedError as error:
            raise not_read(name, "a Deflate64 or other uncommon zip archive") from error


def _only_table(members: Iterable[str], name: str) -> str:
    files = [member for member in members if not _HIDDEN.search(member)]
    tables = [member for member in files if not _PAPERS.search(member)] or files
    if not tables:
        raise WoeError(f"{name} is an empty archive. Check that it is the right file.")
    if len(tables) > 1:
        raise WoeError(f"{name} holds several files: {listing(tables)}. Unpack it, and pass one.")
    return tables[0]


def _check_size(size: int, packed: int, name: str) -> None:
    if size > limits.MAX_UNPACKED_BYTES:
        limit = f"{limits.MAX_UNPACKED_BYTES / 1e9:g} GB"
    elif size > max(limits.ALWAYS_UNPACKED_BYTES, limits.MAX_PACKING_RATIO * packed):
        limit = (
            f"{limits.ALWAYS_UNPACKED_BYTES / 1e6:g} MB and {limits.MAX_PACKING_RATIO} times its "
            "own size"
        )
    else:
        return
    raise WoeError(
        f"{name} unpacks to more than the limit of {limit}. If you trust it, unpack it or save it "
        "as CSV or Parquet, and pass that file."
    )
