"""Logging a leaver out everywhere. Nobody knows whether disabling does that by itself."""

from __future__ import annotations

from collections.abc import Iterator

from ..._base.options import Options
from ..._pod.api import Api
from ..._pod.records import Json, Record
from ..abilities import Offboarding
from ..account import Account, Fields
from ..aspect import Facts, Phase, Planned
from ..change import Write
from ..effects import Effect, always

_END = Write("end the sessions", lambda api, uid: api.sessions.end_all(uid), {"end_sessions": True})


class Sessions(Offboarding):
    """The field says whether the account is known to have no session."""

    name = "sessions"
    options = {"end_sessions": {"type": "bool"}}
    normalisers = {"end_sessions": lambda asked: asked or None}
    blank = {"end_sessions": False}
    effects = {"end_sessions": always(Effect.DISABLED)}

    def is_in(self, record: Record) -> bool:
        return record.is_enabled

    def read(self, api: Api, record: Record) -> Fields:
        # An enabled account can log in between the plan and the write, so counting would prove nothing.
        return {"end_sessions": not record.is_enabled and api.sessions.count(record.id) == 0}

    def plan(self, wanted: Options, account: Account, facts: Facts) -> Iterator[Planned]:
        if not account.is_enabled and not account["end_sessions"]:
            yield _END

    def phase(self, wanted: Options, account: Account | None) -> Phase:
        # Any earlier, and the leaver's client would just log in again.
        return Phase.AFTER_DISABLING

    def show(self, account: Account) -> Json:
        return {}
