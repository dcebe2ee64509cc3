"""All aspects, and an account as their sum."""

from __future__ import annotations

import functools
from collections.abc import Collection

from .._base.options import Options, Spec
from .._pod.api import Api
from .._pod.records import Json, Record
from .account import Account
from .aspect import Aspect, is_leaver
from .aspects.apps import Apps
from .aspects.attributes import Attributes
from .aspects.avatar import Avatar
from .aspects.barriers import Barriers
from .aspects.dates import Dates
from .aspects.delegates import Delegates
from .aspects.disclaimer import Disclaimer
from .aspects.features import Features
from .aspects.identity import Identity
from .aspects.keys import Keys
from .aspects.metadata import Metadata
from .aspects.parked_email import ParkedEmail
from .aspects.password import Password
from .aspects.roles import Roles
from .aspects.rooms.hand_over import HandOver
from .aspects.rooms.membership import Rooms
from .aspects.sessions import Sessions
from .aspects.status import Status
from .aspects.suspension import Suspension

KEYS = Keys()

# In the order of writing within a phase. A pod may refuse to change a disabled account, so enabling comes first.
ASPECTS: tuple[Aspect, ...] = (
    Status(),
    Suspension(),
    Dates(),
    Identity(),
    KEYS,
    Roles(),
    Attributes(),
    Metadata(),
    Password(),
    ParkedEmail(),
    Features(),
    Apps(),
    Disclaimer(),
    Avatar(),
    Barriers(),
    Delegates(),
    Rooms(),
    HandOver(),
    Sessions(),
)
ACCOUNT_SPEC: Spec = {name: rules for aspect in ASPECTS for name, rules in aspect.options.items()}
_LISTED = Record({}, {}, [], complete=False)
LEAVER_OPTIONS = tuple(name for aspect in ASPECTS for name in aspect.leaver_options)
READ_WHEN_ABSENT = frozenset({"username", "renamed_from", "state", *LEAVER_OPTIONS})
# What may be done for a leaver besides. None of it may keep one in.
OFFBOARDING_SPEC: Spec = {
    name: rules for aspect in ASPECTS if aspect.is_for_leavers_only for name, rules in aspect.options.items()
}
BLANK_ACCOUNT = Account({field: value for aspect in ASPECTS for field, value in aspect.blank.items()})
OWNERS = {field: aspect for aspect in ASPECTS for field in (*aspect.blank, *aspect.options)}
LISTED_FIELDS = frozenset(field for aspect in ASPECTS if aspect.is_in(_LISTED) for field in aspect.blank)
SAFEGUARDS = {field: aspect for aspect in ASPECTS for field in aspect.safeguards}
DIFF_NAMES = {field: name for aspect in ASPECTS for field, name in aspect.diff_names.items()}
# The aspects that cost a report requests, because the account list does not show them.
EXTRAS = {aspect.name: aspect for aspect in ASPECTS if aspect.is_reported and not aspect.is_in(_LISTED)}


def managed_by(wanted: Options) -> tuple[Aspect, ...]:
    return _managed_by(tuple(wanted), is_leaver(wanted))


@functools.lru_cache(maxsize=1024)
def _managed_by(options: tuple[str, ...], is_leaving: bool) -> tuple[Aspect, ...]:
    # The accounts of a long list set much the same options.
    awake = [aspect for aspect in ASPECTS if is_leaving or not aspect.is_for_leavers_only]
    return tuple(aspect for aspect in awake if aspect.is_managed(dict.fromkeys(options)))


def read_account(api: Api, record: Record, extras: Collection[Aspect] = ()) -> Account:
    """All that the record holds, and those of `extras` that are read account by account."""
    account = Account()
    for aspect in ASPECTS:
        if aspect.is_in(record) or (aspect in extras and not aspect.is_shared):
            account.update(aspect.read(api, record))
    return account


def was_read(aspect: Aspect, account: Account) -> bool:
    return aspect.blank.keys() <= account.keys()


def show_account(account: Account) -> Json:
    """The `user` of a result. Aspects that were not read are left out."""
    shown: Json = {}
    for aspect in ASPECTS:
        if was_read(aspect, account):
            shown.update(aspect.show(account))
    return shown
