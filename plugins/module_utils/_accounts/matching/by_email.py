"""A leaver's email as a clue, when the pod does not know the leaver's username."""

from __future__ import annotations

from collections.abc import Sequence

from ..._base.errors import PodError
from ..._pod.directory import Directory
from ..aspect import Doubt
from .same_account import Match


def doubt_leavers_who_were_not_found(matches: Sequence[Match], directory: Directory) -> None:
    """An account that another item means, or that is disabled as unlisted, gives no reason for doubt."""
    leavers = [item for item, record in matches if record is None and item.leaver_email and not item.problems]
    if not leavers:
        return
    try:
        directory.load("email", [leaver.email for leaver in leavers])
    except PodError as error:
        # This must not keep the other leavers enabled.
        for leaver in leavers:
            leaver.notices += (Doubt(f"this leaver may have an account under another username. {error}"),)
        return
    managed = {record.id for _item, record in matches if record}
    for leaver in leavers:
        holders = directory.matches("email", leaver.email)
        leaver.notices += tuple(
            Doubt(
                f"the enabled account {record.username!r} has this leaver's email, and was not disabled. If it is the "
                f"same person, list the leaver as {record.username!r}."
            )
            for record in holders
            if record.is_enabled and record.id not in managed
        )
