"""What every aspect of an account (attributes, keys, roles, ...) provides."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from enum import IntEnum
from typing import Any, Callable, NamedTuple, Protocol, Union

from .._base.errors import Problem
from .._base.options import Options, Spec
from .._pod.api import Api
from .._pod.directory import Directory
from .._pod.records import Caller, Json, Record
from .account import Account, Fields
from .change import Kind, Write


class Phase(IntEnum):
    """When an aspect writes. All accounts finish a phase before any begins the next."""

    # What a pod may refuse once the account is disabled.
    BEFORE_DISABLING = 1
    DISABLING = 2
    AFTER_DISABLING = 3
    # What limits an account comes before what it is granted, if it is in already.
    EARLY_RESTRICTIONS = 4
    # Accounts are created and enabled here.
    ACCOUNT = 5
    # For those accounts, it still comes before what connects them to others.
    RESTRICTIONS = 6
    LINKS = 7

    @property
    def is_urgent(self) -> bool:
        """Urgent work goes ahead whatever has failed so far."""
        return self <= Phase.AFTER_DISABLING


class Notice(str):
    """A warning for the user."""


class Withdrawn(str):
    """The name of something that only other profiles grant. If the pod has no such thing, there is nothing to take."""


class WaitsFor(NamedTuple):
    """This account's writes must follow those of another account in the list."""

    id: int


# What `Aspect.plan` yields.
Planned = Union[Write, Problem, Notice, WaitsFor]

# What a profile gives of one aspect: each thing, and how. Something false denies the thing.
Grants = dict[Hashable, Any]


class Listed(Protocol):
    """An account that the task names."""

    @property
    def wanted(self) -> Options:
        """Its options, in normal form."""

    @property
    def record(self) -> Record | None:
        """None until the account exists."""


class Facts(NamedTuple):
    """What planning needs to know beyond the account itself."""

    caller: Caller
    # The pod's time, in seconds.
    now: float
    # What each aspect's `survey` returned, by the aspect's name.
    surveys: Mapping[str, Any]
    is_check_mode: bool = False

    def is_caller(self, account: Account) -> bool:
        return account.id == self.caller.id

    @property
    def missing_account_hint(self) -> str:
        """Ends a message about an account that does not exist."""
        if not self.is_check_mode:
            return ""
        return (
            " In check mode an earlier task has not really created or renamed it, which may be why. "
            "Declare an account, and those that it names, in one task."
        )


class Aspect:
    """Keeps the read, the comparison and the write of one part of an account together."""

    name: str
    options: Spec
    # By option: turns a value of the right type into its normal form, or None for "not managed". Raises ValueError.
    normalisers: Mapping[str, Callable[[Any], Any]] = {}
    # The options that go with `state: absent`.
    leaver_options: tuple[str, ...] = ()
    # The option that a profile may give, if any. It takes `grants` and `entitle`.
    granted_option: str | None = None
    # True if it rests while the account is present, so that a list may name its options for everyone.
    is_for_leavers_only = False
    # False if it has no meaning without a declaration, so that no report can include it.
    is_reported = True
    # This aspect's fields, for an account that has nothing.
    blank: Fields
    # By field: its name in a diff, if that differs.
    diff_names: Mapping[str, str] = {}
    # The fields that restrict an account. See `unmet_safeguard`.
    safeguards: tuple[str, ...] = ()
    # A shared aspect is read with `read_many`, and written for all accounts together, a write each at a time.
    is_shared = False

    # Declaring

    def is_managed(self, wanted: Options) -> bool:
        """Must depend on the names of the options alone."""
        return not self.options.keys().isdisjoint(wanted)

    def check(self, wanted: Options) -> Iterable[Problem]:
        """Find options that contradict each other."""
        return ()

    def grants(self, value: Any) -> Grants:
        """Take apart a profile's `granted_option`, which is in normal form."""
        raise NotImplementedError

    def entitle(self, wanted: Options, granted: Grants, withdrawn: Sequence[tuple[Any, Any]]) -> Options:
        """The options that give `granted` and take what only other profiles give. The account's own options win."""
        raise NotImplementedError

    # Reading

    def survey(self, api: Api, directory: Directory, listed: Sequence[Listed]) -> Any:
        """Learn what `plan` needs to know of the pod and of other accounts.

        Called once for a task that manages this aspect, and again before a phase that follows the creations.
        """
        return None

    def is_in(self, record: Record) -> bool:
        """Whether `read` needs no request."""
        return False

    def read(self, api: Api, record: Record) -> Fields:
        raise NotImplementedError

    def read_many(self, api: Api, records: Sequence[Record], survey: Any) -> list[Fields]:
        """For a shared aspect: the fields of each record. `survey` is None if nothing is to be planned."""
        raise NotImplementedError

    # Creating

    def check_new(self, wanted: Options, facts: Facts) -> Iterable[Planned]:
        """Find what stands in the way of `add_to_creation`."""
        return ()

    def created(self, wanted: Options) -> Fields:
        """What the create call sets. `plan` sees to the rest afterwards."""
        return {}

    def kind_at_creation(self, created: Fields) -> Kind:
        return Kind.CREATES

    def add_to_creation(self, wanted: Options, request: Json) -> None:
        """Add what `created` promises to the body of the create call."""

    # Planning and writing

    def plan(self, wanted: Options, account: Account, facts: Facts) -> Iterable[Planned]:
        """Compare. This makes no request."""
        raise NotImplementedError

    def phase(self, wanted: Options, account: Account | None) -> Phase:
        """`account` is as it was found."""
        return Phase.ACCOUNT

    def unmet_safeguard(self, wanted: Options, account: Account, facts: Facts) -> str | None:
        """Why an account that a failed run let in must be disabled. Completes "As it could not be ..."."""
        return None

    # Showing

    def display(self, field: str, value: Any) -> Any:
        """A field's value in a change: JSON, and no secret. A map gives one change for each key."""
        return value

    def show(self, account: Account) -> Json:
        """This aspect's part of a result."""
        return {field: self.display(field, account[field]) for field in self.blank}


def is_leaver(wanted: Options) -> bool:
    return wanted["state"] == "absent"


def account_type_of_new(wanted: Options) -> str:
    return wanted.get("account_type", "normal")


def lock_out(option: str, what: str) -> Problem:
    advice = "Log in as another account to do it."
    return Problem(option, f"this task logs in as this account, and refuses to {what}. {advice}")
