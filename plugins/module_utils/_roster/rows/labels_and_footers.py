"""The rows that a report has besides its data: labels, repeated headers and footers."""

from __future__ import annotations

import re

from ..errors import RosterError
from ..formats.table import Row
from ..mapping.columns import Columns, columns_of
from ..mapping.header import Header, describes
from ..mapping.option_names import likely_option, squeezed
from ..mapping.state_columns import STATES
from ..settings import Settings

_THINGS = r"(?:rows?|records?|users?|employees?|accounts?|people|items?)"
_COUNT = re.compile(
    rf"(?:(?:grand )?total(?: (?:number of )?{_THINGS}| (?:head)?count)?"
    rf"|(?:{_THINGS} |head)?count|(?:number of )?{_THINGS}(?= ?:))[\s:=]+(?P<after>\d[\d,]*)(?: {_THINGS})?"
    rf"|\(?(?P<before>\d[\d,]*) {_THINGS}(?:\(s\))?(?: [a-z]+)?\)?\.?",
    re.IGNORECASE,
)
_CLOSING = re.compile(
    r"[-*= ]*end of (?:report|file|list)[-*= ]*|(?:grand total|total:)|page \d+ of \d+|[-=_\s]{3,}"
    r"|(?:report )?(?:generated|exported|printed)(?::| on | by | at | \d).*",
    re.IGNORECASE,
)


def footer_of(row: Row) -> re.Match[str] | None:
    cells = list(filter(None, map(str.strip, row.cells)))
    # "Total,7" is a footer, but "total,7" may be an account.
    if len(cells) > 1 and cells[0].isalpha() and cells[0].islower():
        return None
    text = "\t".join(cells)
    return _COUNT.fullmatch(text) or _CLOSING.fullmatch(text)


def count_in(footer: re.Match[str]) -> int | None:
    return int((footer["after"] or footer["before"]).replace(",", "")[:18]) if footer.re is _COUNT else None


def is_labels(row: Row, columns: Columns) -> bool:
    """Whether the row under the header describes the columns, or is a template's example."""
    if row.cells[0].startswith("Example: "):
        return True
    pairs = [(column, cell.strip()) for column, cell in zip(columns.each, row.cells) if column.options and cell.strip()]
    if any("@" in cell or ("state" in column.options and squeezed(cell) in STATES) for column, cell in pairs):
        return False
    if any("email" in column.options and re.match(r"(?i)(\w+ )?e-?mail", cell) for column, cell in pairs):
        return True
    labels = [
        column
        for column, cell in pairs
        if likely_option(cell) in column.options or squeezed(cell) == squeezed(column.header)
    ]
    # "user1" is close to a label, but labels have no digits.
    return len(labels) > 1 and len(labels) * 2 >= len(pairs) and not any(map(str.isdigit, "".join(row.cells)))


class RepeatedHeaders:
    """Files that were joined repeat their header."""

    def __init__(self, header: Header, settings: Settings) -> None:
        self._header = header
        self._settings = settings if header.row and isinstance(settings.columns or {}, dict) else Settings()
        spellings = {"username", *(squeezed(column.header) for column in header.columns.feeding("username"))}
        self._spellings = spellings - {""}

    def is_one(self, row: Row, is_first: bool) -> bool:
        """`is_first` says that no account is above this row."""
        if self._header.row and row.cells == self._header.row.cells:
            return True
        if self._spellings.isdisjoint(map(squeezed, row.cells)):
            return False
        columns = columns_of(row.cells, self._settings)
        if not columns.feeding("username") or sum(map(bool, columns.meaning)) < 2:
            return False
        are_labels = is_first and describes(columns, self._header.columns)
        if columns.meaning != self._header.columns.meaning and not are_labels:
            raise RosterError(f"line {row.line} is a second header, with other columns. Give each part its own file.")
        return True
