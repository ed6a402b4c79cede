"""From a file in any format to grids of cell texts. Nothing here judges what they mean."""

import io
import re
import zipfile
from pathlib import Path

from cpso_lite.errors import InputError
from cpso_tools.tables.formats import latex, markdown, plain_text
from cpso_tools.tables.formats.grid import Document, Grid
from cpso_tools.tables.formats.plain_text import thousands_doubt
from cpso_tools.tables.spreadsheet import MAX_BYTES, decode, read_bytes

__all__ = ["read_document", "read_grids", "thousands_doubt"]

_PICTURES = (b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"II*\x00", b"MM\x00*")


def read_grids(path: Path) -> list[Grid]:
    """Each table or sheet of a file, a workbook's hidden ones too."""
    return read_document(path, keep_hidden=True).grids


def read_document(path: Path, keep_hidden: bool = False) -> Document:
    """The content decides the format, not the file's name. Each library is loaded when needed."""
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        return _read_archive(data, path.name, keep_hidden)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            f"{path.name} is an old or locked Office file: save it as CSV, xlsx or docx"
        )
    if data.startswith(_PICTURES):
        raise InputError(f"{path.name} is a picture, which has no text: type the table into a file")
    if data.lstrip().startswith(b"%PDF"):
        from cpso_tools.tables.formats import pdf

        return pdf.read(data, path.name)
    try:
        return _read_text(re.sub(r"\r\n?", "\n", decode(data)), path)
    except RecursionError:
        raise InputError(f"{path.name} has braces or lists nested too deeply") from None


def _read_archive(data: bytes, name: str, keep_hidden: bool) -> Document:
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        # zipfile unpacks no more than the size that an entry declares.
        if sum(entry.file_size for entry in archive.infolist()) > MAX_BYTES:
            raise InputError(f"{name} unpacks to above the limit of {MAX_BYTES // 10**6} MB")
        if any(part.startswith("word/") for part in archive.namelist()):
            from cpso_tools.tables.formats import word

            return word.read(data)
        from cpso_tools.tables.formats import workbook

        return workbook.read(data, name, keep_hidden)
    except InputError:
        raise
    except Exception as error:  # a damaged file raises nearly anything
        raise InputError(f"{name} is not a readable xlsx or docx file: save it as CSV") from error


def _read_text(text: str, path: Path) -> Document:
    if plain_text.is_plain_table(text):
        return plain_text.read(text)
    has_pipes = markdown.has_pipe_table(text)
    if re.match(r"(?i)\s*<(!doctype|\?xml|html|head|meta|body|table|div|h\d|p\b)", text):
        from cpso_tools.tables.formats import html

        if not has_pipes:
            return html.read(text)
    if latex.is_latex(text) and not (has_pipes and "\\documentclass" not in text):
        return latex.read(text, path)
    if has_pipes or re.search("(?i)<table[ >]", text):
        return markdown.read(text, path)
    return plain_text.read(text)
