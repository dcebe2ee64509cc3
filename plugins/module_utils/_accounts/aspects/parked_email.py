"""A leaver's account keeps its email. Moving it to another address frees that for a successor."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..._base.errors import Problem
from ..._base.options import Options
from ..._base.spelling import cleaned, folded
from ..._pod.api import Api
from ..._pod.directory import Directory
from ..account import Account
from ..aspect import Aspect, Facts, Listed, Phase, Planned, is_leaver
from ..change import Write
from ..surveys.email_holders import Addresses

_ACTION = "park the email"


class ParkedEmail(Aspect):
    name = "parking"
    options = {"parked_email": {"type": "str"}}
    normalisers = {"parked_email": lambda text: cleaned(text) or None}

    def check(self, wanted: Options) -> Iterator[Problem]:
        if not is_leaver(wanted):
            yield Problem("parked_email", "goes with state: absent. For an account that stays, set email.")

    def survey(self, api: Api, directory: Directory, listed: Sequence[Listed]) -> Addresses:
        # Leavers are written first, so they cannot wait for the others.
        return Addresses(directory, [each for each in listed if is_leaver(each.wanted)])

    def plan(self, wanted: Options, account: Account, facts: Facts) -> Iterator[Planned]:
        email = wanted["parked_email"]
        if folded(email) != folded(account["email"]):
            yield from facts.surveys[self.name].check("parked_email", email, account.id)
            body = {"emailAddress": email}
            yield Write(_ACTION, lambda api, uid: api.accounts.update(uid, body, _ACTION), {"email": email})

    def phase(self, wanted: Options, account: Account | None) -> Phase:
        return Phase.BEFORE_DISABLING
