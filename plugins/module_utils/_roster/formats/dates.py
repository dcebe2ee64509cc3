"""Dates as people and spreadsheets write them."""

from __future__ import annotations

import re
import time

from ..._base import times

# What directories and HR systems write for a date that is not set.
NO_DATE = frozenset({"never", "none", "n/a", "-", "0000-00-00", "0", "9223372036854775807"})

_SECONDS_FROM_1601_TO_1970 = 11_644_473_600
_CLOCK = (
    r"(?:,?[ T](?P<hour>\d\d?)(?P<rest>:\d\d(?::\d\d)?)(?:\.\d+)?\s?(?P<half>[AP]M)?"
    r" ?(?P<zone>Z|UTC|GMT|[+-]\d\d:?\d\d)?)?"
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_DAY, _MONTH, _YEAR = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?", r"(?P<month>[a-z]{3,9})\.?", r"(?P<year>\d{2,4})"
_NUMERIC, *_NAMED = (
    re.compile(date + _CLOCK, re.IGNORECASE)
    for date in (
        r"(?P<first>\d{1,4})(?P<mark>[/.-])(?P<second>\d\d?)(?P=mark)(?P<third>\d{1,4})",
        rf"{_WEEKDAY}{_DAY}[ /-]?{_MONTH},?[ /-]?{_YEAR}",
        rf"{_WEEKDAY}{_MONTH}[ /-]{_DAY},?[ /-]{_YEAR}",
    )
)
_MONTHS = "january february march april may june july august september october november december"


def looks_like_a_date(text: str) -> bool:
    return any(pattern.fullmatch(text) for pattern in (_NUMERIC, *_NAMED))


def read_time(text: str, order: str | None) -> str:
    """An ISO time in UTC."""
    return _checked(text, _iso(text, order))


def read_day_or_time(text: str, order: str | None) -> str:
    """Likewise, but a bare date stays one: it stands for the whole day."""
    iso = _iso(text, order)
    moment = _checked(text, iso)
    return moment if ":" in iso else iso


def has_passed(day_or_time: str) -> bool:
    return day_or_time < times.from_seconds(time.time())[: len(day_or_time)]


def _checked(text: str, iso: str) -> str:
    try:
        return times.from_seconds(times.to_seconds(iso))
    except ValueError:
        raise ValueError(f"{text!r} is not a date. Write it like 2031-03-04 or 2031-03-04 17:30.") from None


def _iso(text: str, order: str | None) -> str:
    if re.fullmatch(r"[0-9]{18}", text):
        # Active Directory counts tenths of a microsecond.
        return times.from_seconds(int(text) // 10**7 - _SECONDS_FROM_1601_TO_1970)
    date = next(filter(None, (pattern.fullmatch(text) for pattern in (_NUMERIC, *_NAMED))), None)
    if not date:
        return text
    year, month, day = _numeric(date, order) if date.re is _NUMERIC else _named(date)
    if len(year) != 4:
        raise ValueError(f"{text!r} has no four-digit year. Write it like 2031-03-04.")
    return f"{year}-{month:02}-{day:02}{_clock(date)}"


def _clock(date: re.Match[str]) -> str:
    if not date["hour"]:
        return ""
    hour = int(date["hour"])
    if date["half"]:
        hour = hour % 12 + 12 * (date["half"].upper() == "PM")
    zone = date["zone"] or "Z"
    return f"T{hour:02}{date['rest']}{'Z' if zone.isalpha() else zone}"


def _named(date: re.Match[str]) -> tuple[str, int, int]:
    months = enumerate(_MONTHS.split(), start=1)
    month = next((number for number, name in months if name.startswith(date["month"].lower())), 0)
    return date["year"], month, int(date["day"])


def _numeric(date: re.Match[str], order: str | None) -> tuple[str, int, int]:
    first, second = int(date["first"]), int(date["second"])
    if len(date["first"]) == 4:
        return date["first"], second, int(date["third"])
    if not order and first != second and max(first, second) <= 12 and len(date["third"]) == 4:
        raise ValueError(
            f"{date[0]!r} can be read as day/month or month/day. Write it like 2031-03-04, or set date_order."
        )
    day_first = order == "dmy" if order else first > 12
    return (date["third"], second, first) if day_first else (date["third"], first, second)
