"""The first and the last day of access. Pods know neither, so they only decide what a run does today."""

from __future__ import annotations

import time
from collections.abc import Iterator

from ..._base import times
from ..._base.errors import Problem
from ..._base.options import Options
from ..aspect import Aspect

_DAY_SECONDS = 86_400


def has_started(wanted: Options) -> bool:
    return "start_date" not in wanted or wanted["start_date"] <= times.from_seconds(time.time())


def has_ended(wanted: Options) -> bool:
    return "end_date" in wanted and wanted["end_date"] <= times.from_seconds(time.time())


def _first_moment_without_access(text: str) -> str | None:
    is_bare_date = len(text) == len("2031-03-04")
    return times.from_seconds(times.to_seconds(text) + _DAY_SECONDS) if is_bare_date else times.normalise(text)


class Dates(Aspect):
    name = "dates"
    options = {"start_date": {"type": "str"}, "end_date": {"type": "str"}}
    normalisers = {"start_date": times.normalise, "end_date": _first_moment_without_access}

    def check(self, wanted: Options) -> Iterator[Problem]:
        if wanted.keys() >= self.options.keys() and wanted["end_date"] <= wanted["start_date"]:
            yield Problem("end_date", "is before start_date, so the account would never work. Correct one of them.")
