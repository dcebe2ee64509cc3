"""What calamine does not tell of a sheet: its extent before it is loaded, formulas' errors, and formats like 00000."""

from __future__ import annotations

import re
import zipfile
from xml.etree import ElementTree

from ..errors import RosterError

# Calamine holds the whole rectangle from A1 to the last cell in memory.
_MOST_CELLS = 20_000_000
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\s(?=[^>]*?\br="([A-Z]{1,3})(\d+)")([^>]*)(?<!/)>')
_VALUE = re.compile(rb"(?:<(?:\w+:)?f\b[^>]*>(?:[^<]*</(?:\w+:)?f>)?)?<(?:\w+:)?v>([^<]*)<")
_STYLE = re.compile(rb'\bs="(\d+)"')
_NOT_A_NUMBER = re.compile(rb'\bt="(?!n")')
# A format for whole numbers, of digits and fixed text: 00000, "E"0000, \+0 or (000) 000-0000.
_MASK_PART = re.compile(r'"([^"]*)"|\\(.)|([-+() ])|([0#])')


def shown_differently(archive: zipfile.ZipFile, sheet: str) -> dict[int, dict[int, str]]:
    """By line and column index, the text of the cells that Excel shows otherwise than calamine gives them."""
    xml, masks = archive.read(_path_of(archive, sheet)), _masks(archive)
    shown: dict[int, dict[int, str]] = {}
    letters, last_line = set(), 0
    for cell in _FILLED_CELL.finditer(xml):
        column, line, attributes = cell[1], int(cell[2]), cell[3]
        letters.add(column)
        last_line = max(last_line, line)
        if b't="e"' in attributes or (masks and not _NOT_A_NUMBER.search(attributes)):
            text = _shown(attributes, _VALUE.match(xml, cell.end()), masks)
            if text:
                shown.setdefault(line, {})[_index(column)] = text
    if last_line * (max(map(_index, letters), default=0) + 1) > _MOST_CELLS:
        raise RosterError(f"its sheet spans more than {_MOST_CELLS:,} cells. Delete the cells far from the table.")
    return shown


def _shown(attributes: bytes, value: re.Match[bytes] | None, masks: dict[int, str]) -> str | None:
    if b't="e"' in attributes:
        return "#N/A"
    style = _STYLE.search(attributes)
    mask = masks.get(int(style[1])) if style else None
    digits = value[1].decode().removesuffix(".0") if value else ""
    return _masked(digits, mask) if mask and digits.isdecimal() and len(digits) <= 15 else None


def _masked(digits: str, mask: str) -> str:
    parts = _MASK_PART.findall(mask)
    places = sum(bool(part[3]) for part in parts)
    pieces = []
    for *fixed, place in reversed(parts):
        if place:
            places -= 1
            # The first place takes all the digits that are left.
            taken, digits = (digits[-1:], digits[:-1]) if places else (digits, "")
            pieces.append(taken or place.strip("#"))
        else:
            pieces.append("".join(fixed))
    return "".join(reversed(pieces))


def _index(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def _part(archive: zipfile.ZipFile, path: str) -> ElementTree.Element:
    content = archive.read(path)
    # No workbook declares entities, and they can expand without end.
    if b"<!DOCTYPE" in content.replace(b"\0", b""):
        raise ValueError(path)
    return ElementTree.fromstring(content)


def _path_of(archive: zipfile.ZipFile, name: str) -> str:
    sheets = {each.get("name"): each for each in _part(archive, "xl/workbook.xml").iterfind(".//{*}sheet")}
    link = {key.rpartition("}")[2]: value for key, value in sheets[name].items()}["id"]
    target = {each.get("Id"): each.get("Target", "") for each in _part(archive, "xl/_rels/workbook.xml.rels")}[link]
    return target[1:] if target.startswith("/") else f"xl/{target}"


def _masks(archive: zipfile.ZipFile) -> dict[int, str]:
    """By the number of the style."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = _part(archive, "xl/styles.xml")
    codes = {each.get("numFmtId"): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/{*}numFmt")}
    used = enumerate(codes.get(each.get("numFmtId"), "") for each in styles.iterfind("{*}cellXfs/{*}xf"))
    return {number: code for number, code in used if re.search("[0#]", code) and not _MASK_PART.sub("", code)}
