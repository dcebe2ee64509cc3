"""From an .xlsx workbook to rows of text."""

from __future__ import annotations

import datetime
import io
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any

from ansible.module_utils.basic import missing_required_lib

from ..._base.errors import suggestion
from ..errors import RosterError
from ..settings import refuse_if_too_large
from .delimited import Row, Table, starts_a_comment
from .sheet_xml import shown_differently

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_RESAVE = 'Open it, and save it as .xlsx or "CSV UTF-8".'
# Excel keeps 15 digits of a number.
_SMALLEST_ROUNDED = 10**15


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND_FILE))


def read_sheet(content: bytes, name: str | None) -> Table:
    if content.startswith(_COMPOUND_FILE):
        raise RosterError(f"this is an .xls workbook, or one with a password. {_RESAVE}")
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            _check_size(archive)
            if "xl/workbook.xml" not in archive.namelist():
                raise RosterError(f"this is an archive or an .ods file, not an .xlsx workbook. {_RESAVE}")
            return _read(content, archive, name)
    except (zipfile.BadZipFile, zlib.error, SyntaxError, EOFError, LookupError, RuntimeError, ValueError, OSError):
        # An XML parser raises a SyntaxError.
        raise RosterError(f"this .xlsx workbook is damaged or cut off. {_RESAVE}") from None


def _check_size(archive: zipfile.ZipFile) -> None:
    refuse_if_too_large(sum(member.file_size for member in archive.infolist()), "unpacks to be")
    # The sizes are the archive's own word. This stops at each, and fails if there was more.
    if archive.testzip():
        raise zipfile.BadZipFile


def _read(content: bytes, archive: zipfile.ZipFile, name: str | None) -> Table:
    try:
        import python_calamine as calamine
    except ImportError:
        missing = missing_required_lib("python-calamine", reason="to read an .xlsx workbook")
        raise RosterError(f'{missing}. Or save the sheet as "CSV UTF-8".') from None
    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        visible = [each.name for each in book.sheets_metadata if each.visible == calamine.SheetVisibleEnum.Visible]
        chosen = _choose(book.sheet_names, name) if name else visible[0]
        shown = shown_differently(archive, chosen)
        return _Sheet(book.get_sheet_by_name(chosen), shown)
    except calamine.CalamineError as error:
        raise ValueError from error


def _choose(names: list[str], name: str) -> str:
    for each in names:
        if each.strip().lower() == name.strip().lower():
            return each
    raise RosterError(f"it has no sheet {name!r}. {suggestion(name, names)}")


class _Sheet:
    delimiter = ""

    def __init__(self, sheet: Any, shown: dict[int, dict[int, str]]) -> None:
        self._values = sheet.to_python(skip_empty_area=False)
        self._shown = shown

    def rows(self, first_line: int = 1, strict: bool = True) -> Iterator[Row]:
        for line, values in enumerate(self._values[first_line - 1 :], start=first_line):
            cells = [value if isinstance(value, str) else _text(value) for value in values]
            for index, text in self._shown.get(line, {}).items():
                cells[index : index + 1] = [text]
            if any(map(str.strip, cells)):
                # A sheet has no quotes to protect an ID such as #102.
                yield Row(line, cells, is_comment=starts_a_comment(cells[0]) and not cells[0][1:2].isdigit())


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, (int, float)):
        return f"{value:.5E}" if abs(value) >= _SMALLEST_ROUNDED else f"{value:.15g}"
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    return str(value)
