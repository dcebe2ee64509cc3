"""The work of symphony_users."""

from __future__ import annotations

from .._accounts.aspect import REHIRES
from .._accounts.declaring.declared import Declared
from .._accounts.declaring.profiles import GROUPS, PROFILE_SPEC, read_profiles
from .._accounts.declaring.task_defaults import TaskDefaults
from .._accounts.registry import ACCOUNT_SPEC
from .._base.errors import refusal
from .._base.options import Options, Spec, refuse_unknown_options, valid_options
from .._pod.records import Json
from .._roster.listings import warnings_about_unlisted_leavers
from .._roster.settings import ROSTER_OPTION
from .._roster.task_input import INPUT_SPEC, own_accounts, read_listings, refuse_if_incomplete
from .limits import LIMITS_SPEC
from .own_files import PASSWORD_DIR_SPEC, open_files
from .pipeline import converge
from .results import bulk_result
from .run import Run, public_key
from .task import Task, Work
from .unlisted import UNLISTED_SPEC

SETTINGS: Spec = {
    **PASSWORD_DIR_SPEC,
    "links": {"type": "path"},
    "concurrency": {"type": "int"},
    "disable_unlisted": {"type": "dict", "options": UNLISTED_SPEC},
    **LIMITS_SPEC,
    "on_invalid": {"type": "str", "choices": ["fail", "skip"], "default": "fail"},
    "exclusive_roles": {"type": "bool", "default": False},
    "generated_keys": {"type": "list", "elements": "str", "no_log": False},
}
# These are read item by item, so that each problem has its place.
LISTS: Spec = {
    **INPUT_SPEC,
    "profiles": {"type": "list", "elements": "dict", "options": PROFILE_SPEC},
}


def manage_list(task: Task) -> Json:
    given = {name: task.options.pop(name, None) for name in LISTS}
    with task.controlled() as run:
        refuse_unknown_options({**LISTS, **SETTINGS, **ROSTER_OPTION}, task.options)
        settings = valid_options(SETTINGS, task.options)
        run.take_limits(settings)
        run.skips_invalid = settings["on_invalid"] == "skip"
        run.unlisted = settings.get("disable_unlisted", {})
        run.profiles = read_profiles(given["profiles"] or [])
        run.has_exclusive_roles = settings["exclusive_roles"]
        run.new_keys = [
            public_key("generated_keys", key) for key in settings.get("generated_keys", [])
        ]

        defaults = TaskDefaults.of(given)
        run.tears_down = defaults.state == "absent"
        run.enables_only_rehires = defaults.reactivate == REHIRES
        _refuse_contradictions(run, has_links="links" in settings)

        api = task.connect(concurrency=settings.get("concurrency"))
        open_files(task, run, api, settings)
        converge(run, api, _accounts(task, run, given, defaults))
    task.findings += run.warnings_of_accounts
    return bulk_result(run, task.context.diff_mode)


def _refuse_contradictions(run: Run, has_links: bool) -> None:
    if run.unlisted and not run.unlisted.get("usernames", run.unlisted["linked"]):
        text = "usernames is empty. Give the patterns of the accounts that this list owns, or linked: true."
        raise refusal("disable_unlisted", text)
    if run.enables_only_rehires and not has_links:
        raise refusal(
            "reactivate", "rehires needs links, whose file says whom the task has disabled."
        )
    if run.unlisted.get("linked") and not has_links:
        raise refusal(
            "disable_unlisted", "linked needs links. Name a links file, or give usernames."
        )
    if run.tears_down and run.unlisted:
        text = "absent cannot be used with disable_unlisted, which would disable the other accounts too."
        raise refusal("state", text)


def _accounts(task: Task, run: Run, given: Options, defaults: TaskDefaults) -> list[Declared]:
    task.progress.begin("reading the input")
    matches_groups = any(GROUPS in profile.match for profile in run.profiles)
    listings = read_listings(given, task.context.sources, bool(run.links), matches_groups)
    task.findings += [finding for listing in listings for finding in listing.findings_of_the_list()]
    if run.unlisted:
        refuse_if_incomplete(listings)
    else:
        task.findings += warnings_about_unlisted_leavers(listings)
    if given["src"] is None and not listings:
        return own_accounts(given["users"], defaults)
    accounts: list[Declared] = []
    for listing in listings:
        declared = list(listing.declare(defaults, first_position=len(accounts) + 1))
        task.hide_secrets_in(ACCOUNT_SPEC, listing.items_with_secrets(declared))
        accounts += declared
    return accounts


USERS = Work({**LISTS, **SETTINGS}, manage_list)
