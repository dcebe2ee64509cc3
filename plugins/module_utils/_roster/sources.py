"""The files of `src`, in the form in which they travel from the controller to the module."""

from __future__ import annotations

import base64
import json
import zlib
from typing import NamedTuple

from .errors import RosterError
from .formats.records import ItemList
from .formats.workbook import Sheet
from .listings import Listing, holds_records
from .reader import read_roster, read_workbook
from .settings import Settings


class Source(NamedTuple):
    """One file. The controller does the parsing that needs a library or a vault password, and the module the rest."""

    name: str
    # "text", "sheet", "yaml", "json" or "refusal".
    kind: str
    data: str

    @classmethod
    def of_text(cls, name: str, content: bytes) -> Source:
        return cls(name, "text", _pack(content))

    @classmethod
    def of_sheet(cls, name: str, sheet: Sheet) -> Source:
        return cls(name, "sheet", _pack(json.dumps(vars(sheet)).encode()))

    @classmethod
    def of_list(cls, name: str, kind: str, items: ItemList) -> Source:
        return cls(name, kind, _pack(json.dumps(items).encode()))

    @classmethod
    def refused(cls, name: str, reason: str) -> Source:
        return cls(name, "refusal", reason)

    def read(self, settings: Settings) -> Listing:
        if self.kind == "refusal":
            raise RosterError(self.data)
        content = zlib.decompress(base64.b64decode(self.data))
        if self.kind == "text":
            return Listing.of_roster(self.name, read_roster(content, settings))
        if self.kind == "sheet":
            return Listing.of_roster(self.name, read_workbook(Sheet(**json.loads(content)), settings))
        given = ItemList(*json.loads(content))
        if self.kind == "json" and holds_records(given, settings):
            return Listing.of_records(self.name, given, settings)
        return Listing(self.name, given.items, given.warnings)


def _pack(content: bytes) -> str:
    # Core copies, quotes and compiles a module's arguments, all of which is quick for short, plain text.
    return base64.b64encode(zlib.compress(content, 1)).decode()
