from __future__ import annotations

import datetime
import io
import sys
import zipfile

import openpyxl
import pytest

from tests.support.rosters import accounts, refusal


def workbook(*rows, formats=None, change=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for place, code in (formats or {}).items():
        book.active[place].number_format = code
    if change:
        change(book)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


@pytest.mark.parametrize(
    ("header", "cell", "code", "value"),
    [
        ("title", 1024, "General", "1024"),
        ("title", 1.1, "General", "1.1"),
        ("title", 42, "00000", "00042"),
        ("title", 123456, '"E"000', "E123456"),
        ("title", "007", "00000", "007"),
        ("sms_number", 442079460001, "General", "442079460001"),
        ("sms_number", 442079460001, r"\+0", "+442079460001"),
        ("sms_number", 2125550101, "(000) 000-0000", "(212) 555-0101"),
        ("state", False, "General", "absent"),
        ("suspended_until", datetime.date(2031, 3, 4), "dd/mm/yyyy", "2031-03-04T00:00:00Z"),
        ("suspended_until", datetime.datetime(2031, 3, 4, 17, 30), "m/d/yy h:mm", "2031-03-04T17:30:00Z"),
    ],
)
def test_cells(header, cell, code, value):
    content = workbook(["username", header], ["x", cell], formats={"B2": code})
    assert accounts(content) == [{"username": "x", header: value}]


def test_a_report_with_a_title_a_comment_and_a_footer():
    rows = [["Staff"], [], ["#", "Username"], ["#102", "ana"], ["# gone", "bo"], ["Total", 1]]
    assert accounts(workbook(*rows)) == [{"username": "ana"}]


def test_sheets():
    def add_sheets(book):
        for name, position in (("Hidden", 0), ("Leavers", 2)):
            sheet = book.create_sheet(name, position)
            sheet.append(["username"])
            sheet.append([name])
        book["Hidden"].sheet_state = "hidden"

    content = workbook(["username"], ["first"], change=add_sheets)
    assert accounts(content) + accounts(content, sheet="leavers") == [{"username": "first"}, {"username": "Leavers"}]
    assert "no sheet 'Leaver'. Did you mean 'Leavers'?" in refusal(content, sheet="Leaver")


@pytest.mark.parametrize(("cell", "message"), [("#REF!", "holds a formula's error"), (4.4e17, "has lost digits")])
def test_damage_is_named_with_the_sheets_own_row(cell, message):
    refused = refusal(workbook([], [None, "username", "title"], [None, "x", cell]))
    assert refused.startswith("line 3, column 3 (title)")
    assert message in refused


def test_what_is_too_large_is_not_loaded():
    packed = io.BytesIO(workbook(["username"]))
    with zipfile.ZipFile(packed, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/filler.xml", bytes(101 * 10**6))
    assert "unpacks to be larger than 100 MB" in refusal(packed.getvalue())
    assert "spans more than" in refusal(workbook(["username"], change=lambda book: book.active.cell(10**6, 16000, "x")))


def test_what_is_no_workbook():
    assert "damaged or cut off" in refusal(workbook(["username"])[:-40])
    assert ".xls workbook" in refusal(b"\xd0\xcf\x11\xe0...")
    assert "found no header" in refusal(workbook())


def test_without_the_library(monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    assert "required Python library (python-calamine)" in refusal(workbook(["username"]))
