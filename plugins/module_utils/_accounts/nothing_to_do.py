"""The accounts of a list for which a run does nothing."""

from __future__ import annotations

from .._base.options import Options
from .._pod.records import Record
from .account import Account
from .aspect import is_leaver
from .aspects.dates import has_started


def why_nothing_to_do(wanted: Options, account: Account | Record | None) -> str | None:
    """Why nothing is to be done for an account, whatever its other options say."""
    if is_leaver(wanted):
        # Pods never delete, so this is more likely a typo than a leaver who is long gone.
        missing = "there is no such account, so nothing was disabled. Check that this is its username today."
        return None if account else missing
    if account and account.is_enabled:
        return None
    if not has_started(wanted):
        return f"start_date is {wanted['start_date']}, so the account is not {'enabled' if account else 'created'} yet."
    if account and not wanted["reactivate"]:
        return "the account is disabled and reactivate is false, so it was left as it is."
    return None
