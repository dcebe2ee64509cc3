"""The table that check_pod prints. It is meant for bug reports, so it names no host, company or real account."""

from __future__ import annotations

from typing import NamedTuple

from .._base.errors import PodError


class Row(NamedTuple):
    key: str
    question: str
    answer: str

    @property
    def has_failed(self) -> bool:
        return self.answer.startswith("FAILED")


def yes_or_no(condition: object) -> str:
    return "yes" if condition else "no"


def required(key: str, question: str, answer: str, holds: bool) -> Row:
    """The row for something that the collection relies on."""
    return Row(key, question, answer if holds else f"FAILED: {answer}")


def describe_failure(error: PodError) -> str:
    # The error's own text names the host and the caller.
    return f"HTTP {error.status}" if error.status else "no answer"


def table(rows: list[Row]) -> list[str]:
    """Markdown, line by line."""
    cells = [("Check", "Result"), *((row.question, " ".join(row.answer.replace("|", "/").split())) for row in rows)]
    left, right = (max(map(len, column)) for column in zip(*cells))
    cells.insert(1, ("-" * left, "-" * right))
    return [f"| {question:<{left}} | {answer:<{right}} |" for question, answer in cells]
