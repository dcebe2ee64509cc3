"""What is wrong with a header and its mapping, before any row is read."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from ..._base.errors import nearest, some_of
from ..errors import RosterError, setting
from ..settings import Settings
from .columns import Column, Columns, username_candidates
from .layouts import LAYOUTS, Layout
from .option_names import declared_options, likely_option, option_for, squeezed
from .state_columns import ACCESS_OPTIONS, mapping_for, signal_of


def check_columns(columns: Columns, line: int, settings: Settings) -> list[str]:
    """Raises, or returns the warnings."""
    problems, warnings = [], []
    for key, options in _unmatched_keys(columns, settings):
        near = nearest(key, [column.header for column in columns.unknown])
        text = f"columns names {key!r}, but line {line} has no such header. "
        text += f"Is it {near!r} now?" if near else "Correct it, or take it out."
        is_unread = bool(columns.unknown) or not all(map(columns.feeding, options))
        if is_unread and not ACCESS_OPTIONS.isdisjoint(options):
            problems.append(f"{text} It says who may log in, so the file is not read without it.")
        else:
            warnings.append(text)
    found = list(_doubles(columns))
    if columns.layout:
        layout = LAYOUTS[columns.layout]
        problems += _username_question(columns, layout)
        found += _foreign_passwords(columns, layout)
        warnings += _passed_over(columns, layout)
    elif not settings.ignore_unknown_columns:
        found += [(column, _unknown(column, columns)) for column in columns.unknown]
    warnings += _passwords_left(columns)
    problems += [f"line {line}, column {column.index + 1}: {text}" for column, text in found]
    if problems:
        raise RosterError(*problems)
    return warnings


def _unmatched_keys(columns: Columns, settings: Settings) -> Iterator[tuple[str, tuple[str, ...]]]:
    matched = {squeezed(column.header) for column in columns.each if column.key}
    for key, given in (settings.columns if isinstance(settings.columns, Mapping) else {}).items():
        options = declared_options(given)
        if options and squeezed(str(key)) not in matched:
            yield str(key), options


def _doubles(columns: Columns) -> Iterator[tuple[Column, str]]:
    for column in columns.each:
        for option in column.options:
            first = columns.feeding(option)[0]
            if first is not column and option != "state":
                yield column, f"{option} is also column {first.index + 1}. Keep one, and map the other to null."


def _unknown(column: Column, columns: Columns) -> str:
    start = f"the column {column.header!r} is unknown."
    signal = signal_of(column.header)
    if signal and signal.is_sure:
        return f"{start} It seems to say who may log in. {mapping_for(column.header, signal, columns)}"
    option = likely_option(column.header)
    if option and not columns.feeding(option):
        return f"{start} Did you mean {option!r}? Then set {setting('columns', column.header, option)}."
    return f"{start} Map it with columns, to null if it is not needed, or set ignore_unknown_columns=true."


def _username_question(columns: Columns, layout: Layout) -> Iterator[str]:
    if columns.feeding("username"):
        return
    choices = [
        setting("columns", column.header, ["username", *column.options] if column.options else "username")
        for column in username_candidates(columns, layout)
    ]
    ways = " or ".join(choices) or "columns={'HEADER': 'username'}"
    headers = "" if choices else f" It has {some_of([repr(column.header) for column in columns.each])}."
    yield (
        f"this is {layout.title}. Which column holds the usernames of your pod?{headers} "
        f"Say so with layout={columns.layout!r} and {ways}."
    )


def _foreign_passwords(columns: Columns, layout: Layout) -> Iterator[tuple[Column, str]]:
    for column in columns.feeding("password") if layout.is_foreign else ():
        if "password" in column.header.lower() and "symphony" not in column.header.lower():
            yield column, "another system's passwords are never taken. Take this column out of columns."


def _passwords_left(columns: Columns) -> Iterator[str]:
    for column in () if columns.layout else columns.each:
        if option_for(column.header) == "password" and not column.options and not column.key:
            yield (
                f"this looks like another system's export, so the column {column.header!r} is not read. "
                "Map it to password if it is meant for Symphony, and to null if not."
            )


def _passed_over(columns: Columns, layout: Layout) -> Iterator[str]:
    for column in columns.unknown:
        option = option_for(column.header)
        if option and option not in ("password", "state") and not columns.feeding(option):
            yield (
                f"the column {column.header!r} is not read from {layout.title}. "
                f"If it is meant for Symphony, set {setting('columns', column.header, option)}. If not, map it to null."
            )
