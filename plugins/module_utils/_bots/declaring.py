"""From the role's variables to bots, each with the place that holds its credentials."""

from __future__ import annotations

import re
from collections.abc import Iterator

from .._accounts.declaring.declared import Declared, refuse_if_wrong
from .._accounts.declaring.lists import declare_all
from .._base.errors import InputError, Problem, suggestion
from .._base.options import Options
from .bot import Bot
from .bundles import Bundles, expand
from .places import Places

_PLAIN_FOLDER_NAME = re.compile(r"\w[\w.@+ -]{0,199}")
_NO_NEGATIVE_AGE = Problem("key_max_age_days", "must be 1 or more, or 0 for no limit.")


def declare_bots(options: Options, bundles: Bundles, places: Places) -> list[Bot]:
    expanded = [expand(entry, bundles, options.get("email_domain")) for entry in options["bots"]]
    accounts = declare_all([account for account, _settings, _problems in expanded], "bots")
    for declared, (_account, settings, problems) in zip(accounts, expanded):
        declared.problems += [*problems, *_entry_problems(declared, settings)]
    refuse_if_wrong(accounts, keeping_access=[declared.username for declared in accounts if declared.is_absent])
    if problems := list(_option_problems(options, [declared.username for declared in accounts])):
        raise InputError(problems)

    def bot_of(declared: Declared, settings: Options) -> Bot:
        keyring, *old_folder = places.keyrings_of(declared.username)
        former = declared.wanted.get("renamed_from")
        return Bot(
            declared,
            {"key_max_age_days": options["key_max_age_days"], **settings},
            keyring,
            old_folder[0] if old_folder else None,
            places.keyrings_of(former) if former else [],
            may_replace_key=declared.username in options["replace_keys"],
        )

    return [bot_of(declared, settings) for declared, (_account, settings, _problems) in zip(accounts, expanded)]


def is_plain_name(username: str) -> bool:
    """Whether the username can be the name of a folder or a secret."""
    return bool(_PLAIN_FOLDER_NAME.fullmatch(username))


def _option_problems(options: Options, usernames: list[str]) -> Iterator[Problem]:
    if not options.get("dir") and "store" not in options:
        yield Problem("symphony_bots_dir", "is required, unless symphony_bots_store says where to keep the keys.")
    if options["key_max_age_days"] < 0:
        yield _NO_NEGATIVE_AGE
    for name in options["replace_keys"]:
        if name not in usernames:
            yield Problem("replace_keys", f"there is no bot {name!r}. {suggestion(name, usernames)}")


def _entry_problems(declared: Declared, settings: Options) -> Iterator[Problem]:
    advice = "Use letters, digits and . _ - + @, and start with a letter or digit."
    for option in ("username", "renamed_from"):
        if option in declared.wanted and not is_plain_name(declared.wanted[option]):
            yield Problem(option, f"{declared.wanted[option]!r} is not a plain folder name. {advice}")
    if settings.get("key_version", 1) < 1:
        yield Problem("key_version", "must be 1 or more.")
    if settings.get("key_max_age_days", 0) < 0:
        yield _NO_NEGATIVE_AGE
    for option in ("key_version", "key_max_age_days"):
        if settings.get(option) and "public_key" in declared.wanted:
            yield Problem(option, "does not apply to a bot that brings its own public_key.")
