"""Asks a pod about logins and sessions, with a key that only this process ever holds."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator

from .._base.rsa import FEWEST_BITS, PrivateKey
from .._pod.api import Api
from .._pod.login import GivenToken, KeyLogin
from .report import Row, yes_or_no
from .trial_accounts import ACCEPTED, Questions

_QUESTIONS = {
    "session_roles": "A session names its roles",
    "short_keys": f"A key of {FEWEST_BITS} bits",
    "key_login_date": "A login with a key counts as the last login",
    "session_calls": "Ending a disabled account's sessions",
    "disabled_sessions": "Disabling ends an account's sessions",
}


def _row(key: str, answer: str) -> Row:
    return Row(key, _QUESTIONS[key], answer)


class Logins(Questions):
    def sessions(self) -> Iterator[Row]:
        person, outcome = self._trial.person, self._trial.outcome
        yield _row("session_roles", yes_or_no(self._api.caller.roles))
        key = PrivateKey.generate(FEWEST_BITS)
        saved = outcome(lambda: self._save(key))
        yield _row("short_keys", saved)
        if saved != ACCEPTED:
            key = PrivateKey.generate()
            outcome(lambda: self._save(key))
        login = KeyLogin(person.username, key)
        if outcome(lambda: self._api.log_in_with_key(login)) != ACCEPTED:
            yield from (_row(name, "cannot tell") for name in ("key_login_date", "session_calls", "disabled_sessions"))
            return
        yield _row("key_login_date", yes_or_no(self._api.accounts.get(person.id).system.get("lastLoginDate")))
        token = self._api.log_in_with_key(login)
        with self._trial.person_disabled():
            rows = [_row("disabled_sessions", yes_or_no(not self._works(token))), self._log_out(token)]
        yield from rows

    def _save(self, key: PrivateKey) -> None:
        self._api.accounts.update(self._person.id, {"currentKey": {"key": key.public.pem, "action": "SAVE"}})

    def _log_out(self, token: str) -> Row:
        uid, sessions = self._person.id, self._api.sessions
        outcome = self._trial.outcome(lambda: sessions.end_all(uid))
        if outcome == ACCEPTED:
            outcome = self._trial.outcome(lambda: sessions.count(uid))
        is_ignored = outcome == ACCEPTED and self._works(token)
        return _row("session_calls", "accepted, but the session still works" if is_ignored else outcome)

    def _works(self, token: str) -> bool:
        as_person = Api(dataclasses.replace(self._api.connection, credentials=GivenToken(token)), read_only=True)
        return self._trial.outcome(lambda: as_person.caller) == ACCEPTED
