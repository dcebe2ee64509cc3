"""Profiles as the task gives them: whom each one matches, and what it grants."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ..._base.errors import InputError, Problem
from ..._base.options import Options, Spec, kind_of, read_options
from ..abilities import GivenByProfiles, Grants
from ..registry import ACCOUNT_SPEC, ASPECTS, normalised
from .match import Patterns

GRANTING = {aspect.name: aspect for aspect in ASPECTS if isinstance(aspect, GivenByProfiles)}
GRANT_SPEC: Spec = {option: ACCOUNT_SPEC[option] for option in GRANTING}
PROFILE_SPEC: Spec = {
    "name": {"type": "str", "required": True},
    "match": {"type": "dict"},
    "fallback": {"type": "bool"},
    **GRANT_SPEC,
}


@dataclass(frozen=True, eq=False)
class Profile:
    name: str
    # By attribute: what its value must match.
    match: dict[str, Patterns]
    # By option.
    grants: dict[str, Grants]
    # True if it is for the accounts that no profile with a `match` has matched.
    is_fallback: bool = False


def read_grants(options: Options) -> tuple[dict[str, Grants], list[Problem]]:
    """`options` have been read against a spec that includes GRANT_SPEC."""
    normal, problems = normalised({option: value for option, value in options.items() if option in GRANTING})
    return {option: GRANTING[option].grants(value) for option, value in normal.items()}, problems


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


def _read_profile(given: Options) -> tuple[Profile, list[Problem]]:
    options, problems = read_options(PROFILE_SPEC, given)
    grants, wrong = read_grants(options)
    if "match" in given and not given["match"]:
        # More likely a slip than a profile for everyone.
        wrong.append(Problem("match", "is empty. For a profile that everyone gets, leave it out."))
    if options.get("fallback") and "match" in given:
        wrong.append(
            Problem("fallback", "is for the accounts that no match has matched, so it cannot have a match. Keep one.")
        )
    match = {}
    for attribute, globs in options.get("match", {}).items():
        try:
            match[attribute] = Patterns(attribute, globs)
        except ValueError as error:
            wrong.append(Problem("match", str(error)))
    return Profile(options.get("name", ""), match, grants, options.get("fallback", False)), problems + wrong
