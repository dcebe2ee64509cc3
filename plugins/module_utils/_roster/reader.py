"""From a roster's bytes to items for symphony_users. This is the package's entry point."""

from __future__ import annotations

from dataclasses import dataclass

from .._base.options import Options
from .errors import Remarks, RosterError
from .formats.decoding import decode
from .formats.delimited import Table, text_tables
from .formats.workbook import is_workbook, read_sheet
from .mapping.checks import check_columns
from .mapping.header import find_header
from .mapping.layouts import LAYOUTS
from .rows.body import Body
from .rows.entries import Entry
from .settings import Settings, refuse_if_too_large


@dataclass(frozen=True)
class Roster:
    rows: list[Entry]
    warnings: list[str]
    # The name of the layout that was recognised or asked for.
    layout: str | None
    # A sentence for the user, if the layout was recognised.
    notice: str | None

    def accounts(self) -> list[Options]:
        """The options of every row, or RosterError if any row has a problem."""
        problems = Remarks()
        for row in self.rows:
            for problem in row.problems:
                problems.add(row.line, problem)
        if texts := problems.texts():
            raise RosterError(*texts)
        return [row.options for row in self.rows]


def read_roster(content: bytes, settings: Settings) -> Roster:
    """A fault of the whole file raises RosterError. That of a row stays with the row."""
    refuse_if_too_large(len(content))
    tables, warnings = _tables(content, settings)
    header = find_header(tables, settings)
    if header.row:
        warnings += check_columns(header.columns, header.row.line, settings)
    body = Body(header, settings)
    body.read()
    layout, notice = header.columns.layout, None
    if layout and not settings.layout:
        username = header.columns.feeding("username")[0].header
        notice = f"recognised as {LAYOUTS[layout].title} (layout={layout!r}), with {username!r} as the username."
    return Roster(body.entries, warnings + body.warnings.first_texts(), layout, notice)


def _tables(content: bytes, settings: Settings) -> tuple[list[Table], list[str]]:
    if is_workbook(content):
        return [read_sheet(content, settings.sheet)], []
    text, warning = decode(content, settings.encoding)
    return text_tables(text, settings.delimiter), [warning] if warning else []
