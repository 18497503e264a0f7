"""From a path, standard input or an open file to bytes, and from bytes to text."""

import codecs
import os
import re
import sys
from typing import IO, Any

from vbcore._reading import limits

Source = str | os.PathLike[str] | IO[Any]

ZIP_SIGNATURE = b"PK\x03\x04"
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook: save it as .xlsx or .csv",
    b"\x1f\x8b": "compressed with gzip: unpack it first",
    b"%PDF": "a PDF, not a table",
    b"PAR1\x15": "a Parquet file: save it as .csv",
}
# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = (
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1255",
    "cp1256",
    "cp1257",
    "cp932",
    "cp936",
    "cp949",
    "cp950",
    "cp850",
    "mac-roman",
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_HEAD = 1 << 16


def name_of(source: Source) -> str:
    """What messages call the source."""
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fsdecode(source)
    if not hasattr(source, "read"):
        raise TypeError(f"source must be a path, '-' or an open file, not {type(source).__name__}")
    name = getattr(source, "name", None)
    return name if isinstance(name, str) else "the input"


def read_bytes(source: Source) -> bytes:
    """The whole content, refused early if it is too large or neither text nor a workbook."""
    if not isinstance(source, str | os.PathLike):
        return _drain(source)
    if source == "-":
        if sys.stdin is None:
            raise ValueError("it is closed")
        return _drain(getattr(sys.stdin, "buffer", sys.stdin))
    with open(os.path.expanduser(source), "rb") as file:
        if os.fstat(file.fileno()).st_size > limits.MAX_BYTES:
            raise limits.too_large()
        return _drain(file)


def decode(content: bytes, column: object = None) -> str:
    """The text, with every line ended by a line feed.

    No file marks its code page, and digits are the same in all of them. So the one that spells
    the wanted column's name is taken, and Windows-1252 otherwise.
    """
    encoding = _wide_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise ValueError(f"the file is cut or damaged at byte {error.start}") from None
        content = content.removeprefix(codecs.BOM_UTF8)
        text = content.decode(_code_page(content[:_HEAD], column), errors="replace")
    text = text.replace("\ufeff", "").removesuffix("\x1a")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not text or text.isspace():
        raise ValueError("the file is empty")
    if re.match(r"\s*(<(!doctype|html|\?xml)|[\[{]\s*[\[{\"]|\[\s*-?[\d.]+\s*,)", text, re.I):
        raise ValueError("the file is HTML, XML or JSON, not a table: save it as .csv")
    return text


def _drain(file: IO[Any]) -> bytes:
    pieces: list[bytes] = []
    size = 0
    while piece := file.read(1 << 22):
        piece = piece.encode(errors="replace") if isinstance(piece, str) else piece
        if not pieces:
            _refuse_binary(piece[:_HEAD])
        size += len(piece)
        if size > limits.MAX_BYTES:
            raise limits.too_large()
        pieces.append(piece)
    return b"".join(pieces)


def _refuse_binary(head: bytes) -> None:
    if head.startswith(ZIP_SIGNATURE):
        return
    for signature, description in _OTHER_FORMATS.items():
        if head.startswith(signature):
            raise ValueError(f"the file is {description}")
    if _CONTROL.search(head.decode(_wide_encoding(head) or "latin-1", errors="ignore")):
        raise ValueError("the file is binary, not text or an .xlsx workbook")


def _wide_encoding(content: bytes) -> str | None:
    """UTF-16 or UTF-32, from its mark or from the zero that goes with each ASCII character."""
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    even, odd = content[0:4096:2].count(0), content[1:4096:2].count(0)
    if max(even, odd) > min(len(content), 4096) / 4 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _code_page(head: bytes, column: object) -> str:
    if isinstance(column, str):
        for page in _CODE_PAGES:
            if column.strip().casefold() in head.decode(page, errors="replace").casefold():
                return page
    return _CODE_PAGES[0]
