"""Profiles give access to the accounts that match them, and take it from the other accounts of the list."""

from __future__ import annotations

import fnmatch
import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from ..._base.errors import InputError, Problem, suggestion
from ..._base.options import Options, Spec, as_public_text, kind_of, read_options
from ..abilities import GivenByProfiles, Grants
from ..account import Account
from ..aspect import account_type_of_new
from ..aspects.attributes import ATTRIBUTES
from ..registry import ACCOUNT_SPEC, ASPECTS
from .declared import Declared, normalised

_GRANTING = {aspect.name: aspect for aspect in ASPECTS if isinstance(aspect, GivenByProfiles)}
GRANT_SPEC: Spec = {option: ACCOUNT_SPEC[option] for option in _GRANTING}
PROFILE_SPEC: Spec = {"name": {"type": "str", "required": True}, "match": {"type": "dict"}, **GRANT_SPEC}
_MATCHABLE = ("username", "account_type", *ATTRIBUTES)


@dataclass(frozen=True)
class Profile:
    name: str
    # By attribute: what its value must match.
    match: dict[str, re.Pattern[str]]
    # By option.
    grants: dict[str, Grants]

    def matches(self, wanted: Options, account: Account | None) -> bool:
        return all(
            any(map(pattern.match, _values(attribute, wanted, account))) for attribute, pattern in self.match.items()
        )


def read_grants(options: Options) -> tuple[dict[str, Grants], list[Problem]]:
    """`options` have been read against a spec that includes GRANT_SPEC."""
    normal, problems = normalised({option: value for option, value in options.items() if option in _GRANTING})
    return {option: _GRANTING[option].grants(value) for option, value in normal.items()}, problems


def read_profiles(given: Any) -> list[Profile]:
    if not isinstance(given, list):
        raise InputError([Problem("profiles", f"must be a list, but is {kind_of(given)}.")])
    profiles: list[Profile] = []
    problems: list[str] = []
    for position, item in enumerate(given, start=1):
        if not isinstance(item, dict):
            problems.append(f"profile {position}: must be a dictionary with a name, but is {kind_of(item)}.")
            continue
        profile, wrong = _read_profile(item)
        if profile.name and any(other.name == profile.name for other in profiles):
            wrong.append(Problem("name", "another profile has it too. Rename one."))
        problems += [f"profile {profile.name or position}: {problem}" for problem in wrong]
        profiles.append(profile)
    if problems:
        raise InputError(problems)
    return profiles


def apply_profiles(profiles: Sequence[Profile], declared: Declared, account: Account | None) -> None:
    """Add to the account's options what the profiles give and take."""
    matching = [profile for profile in profiles if profile.matches(declared.wanted, account)]
    options, problems = options_from(matching, profiles, declared.wanted)
    declared.wanted = {**declared.wanted, **options}
    declared.problems += problems


def options_from(
    matching: Sequence[Profile], profiles: Sequence[Profile], wanted: Options
) -> tuple[Options, list[Problem]]:
    """The options, in normal form, of an account that has `wanted` and matches some of `profiles`."""
    options: Options = {}
    problems: list[Problem] = []
    for option, aspect in _GRANTING.items():
        offered = [grant for profile in profiles for grant in profile.grants.get(option, {}).items()]
        if not offered:
            continue
        granted = {thing: how for profile in matching for thing, how in profile.grants.get(option, {}).items()}
        withdrawn = [(thing, how) for thing, how in offered if how and thing not in granted]
        options.update(aspect.entitle(wanted, granted, withdrawn))
        problems += _contradictions(aspect, option, matching, wanted)
    return options, problems


def _contradictions(
    aspect: GivenByProfiles, option: str, matching: Sequence[Profile], wanted: Options
) -> Iterator[Problem]:
    first: dict[Hashable, tuple[Profile, Any]] = {}
    for profile in matching:
        for thing, how in profile.grants.get(option, {}).items():
            other, its_way = first.setdefault(thing, (profile, how))
            if how == its_way:
                continue
            own_option_decides = aspect.entitle(wanted, {thing: how}, []) == aspect.entitle(
                wanted, {thing: its_way}, []
            )
            if not own_option_decides:
                what = " ".join(map(str, thing)) if isinstance(thing, tuple) else thing
                yield Problem(
                    option,
                    f"the profiles {other.name!r} and {profile.name!r} both match, and disagree on {what}. "
                    "Narrow one match, or set it on the account.",
                )


def _read_profile(given: Options) -> tuple[Profile, list[Problem]]:
    options, problems = read_options(PROFILE_SPEC, given)
    grants, wrong = read_grants(options)
    if "match" in given and not given["match"]:
        # More likely a slip than a profile for everyone.
        wrong.append(Problem("match", "is empty. For a profile that everyone gets, leave it out."))
    match = {}
    for attribute, globs in options.get("match", {}).items():
        try:
            match[attribute] = _pattern(attribute, globs)
        except ValueError as error:
            wrong.append(Problem("match", str(error)))
    return Profile(options.get("name", ""), match, grants), problems + wrong


def _pattern(attribute: str, globs: object) -> re.Pattern[str]:
    if attribute not in _MATCHABLE:
        raise ValueError(f"{attribute!r} is not an attribute. {suggestion(str(attribute), _MATCHABLE)}")
    if globs is None or globs == []:
        raise ValueError(f"{attribute} has no pattern. Give one, or leave the attribute out.")
    try:
        patterns = [fnmatch.translate(as_public_text(glob)) for glob in (globs if isinstance(globs, list) else [globs])]
    except ValueError as error:
        raise ValueError(f"{attribute} {error}") from None
    return re.compile("|".join(patterns), re.IGNORECASE)


def _values(attribute: str, wanted: Options, account: Account | None) -> list[str]:
    held = account or {"account_type": account_type_of_new(wanted)}
    value: Any = wanted.get(attribute, held.get(attribute, ""))
    return (value or [""]) if isinstance(value, list) else [value]
