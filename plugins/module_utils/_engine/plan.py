"""Compares a declared account with the pod's. Pure: it makes no request."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from .._accounts.account import Account, Fields
from .._accounts.aspect import Aspect, Facts, Notice, Planned, WaitsFor
from .._accounts.change import Change, Kind, Write
from .._accounts.nothing_to_do import why_nothing_to_do
from .._accounts.registry import ASPECTS, BLANK_ACCOUNT, OWNERS
from .._base.errors import Problem
from .._base.options import Options
from .._pod.api import Api
from .._pod.records import Json, Record

CREATE = "create the account"


class Plan:
    """What it takes to bring one account to its declared state."""

    # A long list has a plan for each account, and most hold nothing.
    __slots__ = ("before", "notices", "problems", "waits_for", "writes")

    def __init__(self, account: Account | None) -> None:
        self.before = account
        self.writes: tuple[Write, ...] = ()
        self.problems: tuple[Problem, ...] = ()
        self.notices: tuple[str, ...] = ()
        # The IDs of the accounts whose writes must go first.
        self.waits_for: tuple[int, ...] = ()

    @property
    def after(self) -> Account | None:
        """The account as the writes will leave it. None if it does not exist and will not."""
        if not self.writes:
            return self.before
        return (self.before or BLANK_ACCOUNT).updated(*(write.sets for write in self.writes))

    @property
    def creates(self) -> bool:
        return bool(self.writes) and self.writes[0].action == CREATE

    @property
    def changes(self) -> list[Change]:
        return [change for write in self.writes for change in write.changes]

    def add(self, planned: Planned) -> None:
        if isinstance(planned, Write):
            self.writes += (planned,)
        elif isinstance(planned, Problem):
            self.problems += (planned,)
        elif isinstance(planned, WaitsFor):
            self.waits_for += (planned.id,)
        else:
            self.notices += (planned,)


def make_plan(wanted: Options, account: Account | None, aspects: Sequence[Aspect], facts: Facts) -> Plan:
    plan = Plan(account)
    if reason := why_nothing_to_do(wanted, account):
        plan.add(Notice(reason))
        return plan
    if account is None:
        for planned in _creation(wanted, facts):
            plan.add(planned)
    for aspect in aspects:
        _plan_aspect(plan, aspect, wanted, facts)
    if account and account.account_type == "sdl" and plan.writes:
        plan.add(Problem("username", "this is a distribution list, which is never written to. Leave it out."))
    return plan


def _plan_aspect(plan: Plan, aspect: Aspect, wanted: Options, facts: Facts) -> None:
    account = plan.after
    if account is None:
        return
    for planned in aspect.plan(wanted, account, facts):
        if isinstance(planned, Write):
            plan.add(_with_changes(planned, aspect, wanted["username"], account))
            account = account.updated(planned.sets)
        else:
            plan.add(planned)


def _creation(wanted: Options, facts: Facts) -> Iterable[Planned]:
    effects: Fields = {}
    for aspect in ASPECTS:
        yield from aspect.check_new(wanted, facts)
        effects.update(aspect.created(wanted))

    def send(api: Api, uid: int) -> Record:
        # Built here, in the worker, so that hashing one password overlaps the requests for other accounts.
        request: Json = {"userAttributes": {}}
        for aspect in ASPECTS:
            aspect.add_to_creation(wanted, request)
        return api.accounts.create(request)

    yield Write(CREATE, send, effects, Kind.CREATES, replan_after=True, changes=_NewFields(wanted["username"], effects))


class _NewFields:
    """The changes of a creation, made when they are asked for. Kept, they would be a third of a long plan's memory."""

    __slots__ = ("_effects", "_username")

    def __init__(self, username: str, effects: Fields) -> None:
        self._username = username
        self._effects = effects

    def __iter__(self) -> Iterator[Change]:
        for field, value in self._effects.items():
            aspect = OWNERS[field]
            for path, _blank, after in _differences(aspect, BLANK_ACCOUNT, {field: value}):
                yield Change(self._username, path, None, after, aspect.kind_at_creation(self._effects))


def _with_changes(write: Write, aspect: Aspect, username: str, account: Account) -> Write:
    is_part_of_creation = account.id is None and write.kind is not Kind.GRANTS
    kind = Kind.CREATES if is_part_of_creation else write.kind
    changes = []
    for path, before, after in _differences(aspect, account, write.sets):
        follows = write.option if write.option != path[0] else None
        changes.append(Change(username, path, before, after, kind, follows, write.intent))
    return write._replace(changes=tuple(changes))


_Difference = tuple[tuple[str, ...], Any, Any]


def _differences(aspect: Aspect, account: Account, effects: Fields) -> Iterator[_Difference]:
    for field, value in effects.items():
        before, after = aspect.display(field, account.get(field)), aspect.display(field, value)
        if isinstance(after, dict):
            yield from _differences_in_map((field,), before, after)
        elif account.get(field) != value:
            yield (field,), before, after


def _differences_in_map(path: tuple[str, ...], before: Any, after: Any) -> Iterator[_Difference]:
    if isinstance(before or after, dict) and isinstance(after or before, dict):
        before, after = before or {}, after or {}
        for key in sorted(before.keys() | after.keys(), key=str):
            yield from _differences_in_map((*path, str(key)), before.get(key), after.get(key))
    elif before != after:
        yield path, before, after
