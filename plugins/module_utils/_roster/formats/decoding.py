"""From a file's bytes to text."""

from __future__ import annotations

import codecs
import re

from ..errors import RosterError
from ..settings import Settings

# UTF-32 comes first because its little-endian mark starts like UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Western text seldom has three accented letters in a row. Cyrillic, Greek or Japanese read as Windows-1252 always has.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f\xa0]{3}")


def decode(content: bytes, settings: Settings) -> tuple[str, str | None]:
    """Returns the text, and a warning if the encoding is a guess."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    known = marked or settings.encoding or _unmarked_utf16(content)
    advice = f'Save it as "CSV UTF-8", or name its encoding, as in {settings.advice(encoding="cp1252")}.'
    # A byte that is invalid among valid UTF-8 is damage, not a sign of another encoding.
    is_utf8 = content.isascii() or not content.decode("utf-8", "ignore").isascii()
    if known or is_utf8:
        return _decode_as(content, known or "utf-8", advice), None
    text = _decode_as(content, "cp1252", advice)
    if garbled := _NOT_WESTERN.search(text):
        raise RosterError(f"line {_line_of(text, garbled.start())}: this is neither UTF-8 nor Windows-1252. {advice}")
    line = _line_of(text, next(index for index, character in enumerate(text) if not character.isascii()))
    return text, f"it is not UTF-8, so it was read as Windows-1252. Check the accents (first on line {line}). {advice}"


def _unmarked_utf16(content: bytes) -> str | None:
    start = content[:200]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    return None if max(even, odd) <= len(start) / 4 else "utf-16-le" if odd > even else "utf-16-be"


def _decode_as(content: bytes, encoding: str, advice: str) -> str:
    try:
        text = content.decode(encoding)
    except LookupError:
        raise RosterError(f"there is no encoding called {encoding!r}. Examples: utf-8, cp1250, shift_jis.") from None
    except UnicodeDecodeError as error:
        before = content[: error.start].decode(encoding, "replace")
        raise RosterError(f"line {_line_of(before, len(before))}: this is not valid {encoding}. {advice}") from None
    if "\0" in text:
        raise RosterError(f"line {_line_of(text, text.index(chr(0)))}: this is binary data, not text. {advice}")
    # Joined files carry a mark each, and old Windows tools end a file with Ctrl-Z.
    return text.replace("\ufeff", "").rstrip("\x1a")


def _line_of(text: str, position: int) -> int:
    return len(re.findall(r"\r\n?|\n", text[:position])) + 1
