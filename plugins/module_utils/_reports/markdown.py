"""GitHub's Markdown: text that stays text, and tables that share a limited length."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

LONGEST_VALUE = 300
# A table that is too long names fewer accounts in each row, down to the last of these, before it drops a row.
_NAMES_IN_A_ROW = (None, 5000, 2000, 1000, 500, 200, 100, 50, 20, 5)
# A wall of names would hide the one-line row below it.
MOST_UNFOLDED = 20
_ROOM_FOR_NOTE = 500
# Enough for a table's head, a few rows and the note.
_LEAST_ROOM = 1500


def code(text: str, most_bytes: int = LONGEST_VALUE) -> str:
    """A code span: the one place where GitHub makes no link of an address, a @name, a #123 or a commit."""
    kept = min(len(text), most_bytes)
    while size(shown := _spelled_out(text[:kept])) > most_bytes:
        kept = kept * 9 // 10
    rest = f" and {count(len(text) - kept, 'more character')}" if kept < len(text) else ""
    return f"`{shown or ' '}`{rest}"


def _spelled_out(text: str) -> str:
    if not text.isprintable():
        text = "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)
    # A backtick would end the span, and parsers disagree on whether a pipe after a backslash ends a cell.
    return text.replace("`", r"\x60").replace("\\|", r"\x5c|")


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def some(texts: Sequence[str], most: int = 3) -> str:
    """The first few texts, each in a short code span, and the number of the others."""
    rest = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(code(text, most_bytes=100) for text in texts[:most]) + rest


def size(text: str) -> int:
    """In bytes, which is never less than any count of characters."""
    return len(text.encode())


def table_row(cells: Iterable[str]) -> str:
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |\n"


def table_head(headings: Sequence[str]) -> str:
    return table_row(headings) + "|---" * len(headings) + "|\n"


class Name(NamedTuple):
    """An account, in Markdown. The short form is for a row of many accounts, when room runs out."""

    full: str
    short: str


class Row(NamedTuple):
    """What is true of some accounts."""

    names: Sequence[Name]
    # In Markdown.
    cells: Sequence[str]
    # What the row is about, for the note that says what was left out.
    topics: Collection[str] = ()

    def render(self, most_names: int | None) -> str:
        """With None, every account has its full name."""
        total, shown = len(self.names), self.names[:most_names]
        if most_names is None or total == 1:
            names = "<br>".join(name.full for name in shown)
        else:
            names = ", ".join(name.short for name in shown)
        if total > len(shown):
            names += f" and {total - len(shown):,} more"
        if len(shown) > MOST_UNFOLDED:
            names = f"<details><summary>**{total:,} accounts**</summary>{names}</details>"
        elif total > 1:
            names = f"**{total:,} accounts:**<br>{names}"
        return table_row([names, *self.cells])


class Fitted(NamedTuple):
    text: str
    is_whole: bool


@dataclass(frozen=True, eq=False)
class Table:
    title: str
    headings: Sequence[str]
    rows: Sequence[Row]
    # When the tables do not all fit, those with the highest number are cut first.
    cut_order: int

    def fit(self, room: int) -> Fitted:
        head = f"### {self.title}\n\n{table_head(self.headings)}"
        for most_names in _NAMES_IN_A_ROW:
            lines = self._lines_within(room - size(head), most_names)
            if len(lines) == len(self.rows):
                return Fitted(head + "".join(lines), is_whole=most_names is None)
        lines = self._lines_within(room - size(head) - _ROOM_FOR_NOTE, _NAMES_IN_A_ROW[-1])
        text = head + "".join(lines) + _left_out(self.rows[len(lines) :])
        return Fitted(text if size(text) <= room else "", is_whole=False)

    def _lines_within(self, room: int, most_names: int | None) -> list[str]:
        lines = []
        for row in self.rows:
            line = row.render(most_names)
            room -= size(line)
            if room < 0:
                break
            lines.append(line)
        return lines


def _left_out(rows: Sequence[Row]) -> str:
    accounts = {name for row in rows for name in row.names}
    topics = Counter(topic for row in rows for topic in sorted(row.topics))
    about = f" They concern {some([topic for topic, _rows in topics.most_common()])}." if topics else ""
    return f"\n**Left out:** {count(len(rows), 'row')} about {count(len(accounts), 'account')}.{about}\n"


def fit_all(tables: Sequence[Table], room: int) -> dict[Table, Fitted]:
    """Serves the tables that are cut last first, and keeps a little room for each of the others.

    Among equals, short tables leave what they do not need to the long ones, so that none crowds another out.
    """
    needs = {table: size(table.fit(room).text) for table in tables}
    reserved = {table: min(needs[table], _LEAST_ROOM, room // (2 * len(tables))) for table in tables}
    room -= sum(reserved.values())
    waiting = Counter(table.cut_order for table in tables)
    fitted = {}
    for table in sorted(tables, key=lambda table: (table.cut_order, needs[table])):
        fitted[table] = table.fit(reserved[table] + room // waiting[table.cut_order])
        room += reserved[table] - size(fitted[table].text)
        waiting[table.cut_order] -= 1
    return fitted
