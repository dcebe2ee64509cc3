"""From text to rows of cells: the delimiter, comments and quoting."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator

from ..errors import RosterError
from .table import Row, Table, starts_a_comment

DELIMITERS = (",", ";", "\t", "|")
_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_LDIF = re.compile(r"^dn::? [^\r\n]+\r?\n(?: .*\n)*[\w;-]+::? ", re.IGNORECASE | re.MULTILINE)
_ENOUGH_TO_TELL = 4096


def text_tables(text: str, delimiter: str | None) -> list[Table]:
    """One for each delimiter that the text may have."""
    if _LDIF.search(text, 0, _ENOUGH_TO_TELL):
        raise RosterError(
            "this is LDIF, which is not read. Search the directory with community.general.ldap_search, and give "
            "its results to symphony_users as users, together with roster: {layout: ldap}. "
            "For Active Directory, the layout is active_directory."
        )
    # Excel's "sep=;" on the first line.
    declared = _DECLARATION.match(text)
    chosen = (delimiter or "").replace("\\t", "\t") or (declared[1] if declared else "")
    if chosen and (len(chosen) != 1 or chosen in '"\r\n '):
        raise RosterError(f"delimiter must be one character, such as a comma or a tab, not {chosen!r}.")
    # A stream over bytes shares them, while one over text takes four bytes for each character.
    content = text[declared.end() if declared else 0 :].encode(errors="replace")
    return [_Text(content, each) for each in ([chosen] if chosen else DELIMITERS)]


class _Text:
    def __init__(self, content: bytes, delimiter: str) -> None:
        self._content = content
        self.delimiter = delimiter

    def rows(self, first_line: int = 1, strict: bool = True) -> Iterator[Row]:
        # The line on which the row being read began, or 0 between rows. Only there does # start a comment.
        start, typed = 0, ""
        comments: list[Row] = []

        def lines() -> Iterator[str]:
            nonlocal start, typed
            for number, line in enumerate(io.TextIOWrapper(io.BytesIO(self._content), "utf-8"), start=1):
                if start:
                    yield line
                elif number < first_line:
                    continue
                elif line[0] in "# " and starts_a_comment(line):
                    comments.append(Row(number, self._cells_of_comment(line), line, is_comment=True))
                    # An empty line makes the reader hand control back, so that comments come out in order.
                    yield "\n"
                else:
                    start, typed = number, line
                    yield line

        try:
            for cells in csv.reader(lines(), delimiter=self.delimiter, skipinitialspace=True, strict=strict):
                if comments:
                    yield comments.pop()
                elif any(map(str.strip, cells)):
                    yield Row(start, cells, typed)
                start = 0
        except csv.Error as error:
            advice = 'Close every quoted cell, and write a quote inside one as "".'
            raise RosterError(f"line {start}: the quotes do not add up ({error}). {advice}") from None

    def _cells_of_comment(self, line: str) -> list[str]:
        """Alone, because the quotes of a comment need not add up."""
        try:
            return next(csv.reader([line.rstrip("\n")], delimiter=self.delimiter, skipinitialspace=True))
        except csv.Error:
            return ["#"]
