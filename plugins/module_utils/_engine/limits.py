"""How many accounts one task may change in each way."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from .._accounts.change import Kind
from .._base.errors import InputError, Problem
from .._base.options import Options, Spec
from .job import Job

_KINDS = {
    "created": {Kind.CREATES},
    "updated": {Kind.UPDATES, Kind.GRANTS},
    "disabled": {Kind.DISABLES},
    "enabled": {Kind.ENABLES},
    "privileged": {Kind.GRANTS},
}
LIMITS_SPEC: Spec = {name: {"type": "raw"} for name in _KINDS}
_COUNT = re.compile(r"[0-9]{1,9}")
_SHARE = re.compile(r"([0-9]{1,9}(?:\.[0-9]{1,9})?) ?%")


class Limit(NamedTuple):
    name: str
    # A count, or a share such as "5%".
    given: str

    def most(self, listed: int) -> int:
        share = _SHARE.fullmatch(self.given)
        return math.floor(Fraction(share[1]) * listed / 100) if share else int(self.given)

    def describe(self, listed: int) -> str:
        is_share = _SHARE.fullmatch(self.given)
        return f"{self.most(listed)} ({self.given} of {listed} listed)" if is_share else self.given

    def counted(self, jobs: Sequence[Job]) -> Iterator[Job]:
        for job in jobs:
            # What is done to a joiner or a leaver on the way is no update.
            is_exempt = self.name == "updated" and (job.plan.creates or job.declared.is_absent)
            if not is_exempt and any(change.kind in _KINDS[self.name] for change in job.plan.changes):
                yield job


def read_limits(given: Options) -> list[Limit]:
    """`given` has been read against LIMITS_SPEC."""
    limits = [Limit(name, str(value).strip()) for name, value in given.items()]
    problems = [
        Problem("limits", f'{limit.name} must be a whole number from 0, or a share of the list such as "5%".')
        for limit in limits
        if not (_COUNT.fullmatch(limit.given) or _SHARE.fullmatch(limit.given))
    ]
    if problems:
        raise InputError(problems)
    return limits
