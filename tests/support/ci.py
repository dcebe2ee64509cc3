"""What differs in CI: it runs every case of a sweep, and it skips no test for lack of a program."""

from __future__ import annotations

import os
import random
from collections.abc import Iterable
from typing import Any, Callable, TypeVar

import pytest
from hypothesis import HealthCheck, seed, settings

IN_CI = bool(os.environ.get("CI"))
T = TypeVar("T")


def sweep(cases: Iterable[T], one_in: int = 5, seed: object = "") -> list[T]:
    """Returns all cases in CI. Elsewhere it returns one case from each run of `one_in`, the same for the same seed."""
    cases, chance = list(cases), random.Random(str(seed))
    if IN_CI:
        return cases
    return [chance.choice(cases[start : start + one_in]) for start in range(0, len(cases), one_in)]


def examples(count: int) -> Callable[[Any], Any]:
    """Makes a Hypothesis test repeatable. It tries `count` examples in CI, and a quarter of them elsewhere."""
    chosen = settings(
        max_examples=count if IN_CI else count // 4,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )
    return lambda test: seed(1)(chosen(test))


def require(found: T | None, advice: str) -> T:
    """Returns `found`. If it is missing, the test fails in CI and is skipped elsewhere."""
    if not found:
        if IN_CI:
            pytest.fail(advice)
        pytest.skip(advice)
    return found
