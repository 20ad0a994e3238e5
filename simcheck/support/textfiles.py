"""Read a user's text file, however an editor or a spreadsheet saved it."""

import codecs
import logging
from pathlib import Path

from simcheck.errors import InputError, quoted

MAX_BYTES = 100 * 10**6

_MARKS = (  # UTF-32's marks start with UTF-16's, so they come first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def read_text(path: Path, max_bytes: int = MAX_BYTES) -> str:
    """The file's text, with no byte-order mark and with `\\n` ending each line."""
    try:
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except (OSError, ValueError) as error:
        shown = path if str(path).isprintable() else quoted(str(path))
        raise InputError(f"cannot read {shown}: {getattr(error, 'strerror', error)}") from None
    if len(data) > max_bytes:
        raise InputError(f"{path} is larger than {max_bytes / 1e6:g} MB, which is the limit")
    text = _decode(data, path)
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _decode(data: bytes, path: Path) -> str:
    for encoding in _candidates(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" in text:
            break
        if encoding == "cp1252":
            logging.getLogger("simcheck").warning(
                "%s is not UTF-8, so it was read as Windows-1252; if accents look wrong, "
                "save it as UTF-8",
                path,
            )
        return text
    raise InputError(f"{path} is not text that can be read: save it as plain text, in UTF-8")


def _candidates(data: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return [encoding]
    if len(data) > 1 and (data[0] == 0) != (data[1] == 0):
        return ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    return ["utf-8", "cp1252"]
