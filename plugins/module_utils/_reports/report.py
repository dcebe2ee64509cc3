"""A journal as Markdown, short enough for a comment on a pull request."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from .._base.errors import InputError, Problem
from .._base.options import Options, Spec
from .._engine.journal_format import read_journal
from .._pod.records import Json
from .destination import Destination
from .digest import Story, stories_of
from .markdown import code, count, fit_all, size, table_head, table_row
from .sections import message, tables_of

REPORT_SPEC: Spec = {
    "src": {"type": "path", "required": True},
    "dest": {"type": "path", "required": True},
}
# GitHub takes 65,536 characters. The rest is left for a line that a pipeline adds.
MOST_BYTES = 64_000
_ROOM_FOR_NOTICE = 500
_MOST_LISTED = 3
_OUTCOMES = {"planned": "Planned", "applied": "Applied", "unknown": "Unknown", "failed": "Failed"}
_KINDS = {
    "creates": "Created",
    "updates": "Updated",
    "enables": "Enabled",
    "shuts_out": "Shut out",
    "grants": "Gain privileges",
}
_ALERTS = {
    "refused": "**Refused.** A task was refused, so this cannot be approved as a plan.",
    "over_limit": "**Past a limit.** Approving this plan overrides the limit.",
}


def report(options: Options, check_mode: bool) -> Json:
    src, dest = Path(options["src"]), Destination(options["dest"], "report", force=True)
    lines = list(read_journal(src))
    if dest.path.exists() and dest.path.samefile(src):
        raise InputError([Problem("dest", f"{dest.path} is the journal itself. Choose another file.")])
    return {"changed": dest.write(to_markdown(lines).encode(), check_mode), "dest": str(dest.path)}


def to_markdown(lines: Sequence[Json]) -> str:
    if not lines:
        return "## No changes\n"
    stories = stories_of(lines)
    outcomes = {line["outcome"] for line in lines if line["field"] is not None}
    blocks = [_title(lines, outcomes), *_alerts(lines), *_counts(stories), _origin(lines)]
    tables = tables_of(stories, mark_planned=outcomes > {"planned"})
    fitted = fit_all(tables, MOST_BYTES - sum(map(size, blocks)) - _ROOM_FOR_NOTICE)
    shortened = [f"*{table.title}*" for table, result in zip(tables, fitted) if not result.is_whole]
    if shortened:
        blocks.append(f"> [!NOTE]\n> Shortened to fit: {', '.join(shortened)}. The journal has every change.\n")
    return "\n".join([*blocks, *(result.text for result in fitted)])


def _distinct(lines: Sequence[Json], key: str) -> list[str]:
    return list(dict.fromkeys(str(line[key]) for line in lines if line.get(key)))


def _some(texts: Sequence[str]) -> str:
    rest = f" and {len(texts) - _MOST_LISTED:,} more" if len(texts) > _MOST_LISTED else ""
    return ", ".join(code(text, most_bytes=100) for text in texts[:_MOST_LISTED]) + rest


def _title(lines: Sequence[Json], outcomes: set[str]) -> str:
    if all(line["field"] is None and line["outcome"] == "planned" for line in lines):
        return "## No changes\n"
    pods = _some(_distinct(lines, "pod"))
    return f"## {'Plan' if outcomes == {'planned'} else 'Journal'}{f' for {pods}' if pods else ''}\n"


def _alerts(lines: Sequence[Json]) -> Iterator[str]:
    for key, headline in _ALERTS.items():
        texts = _distinct(lines, key)
        reasons = [message(text) for text in texts[:_MOST_LISTED]]
        if len(texts) > _MOST_LISTED:
            reasons.append(f"And {count(len(texts) - _MOST_LISTED, 'more reason')}.")
        if reasons:
            yield "> [!CAUTION]\n" + ">\n".join(f"> {paragraph}\n" for paragraph in [headline, *reasons])


def _counts(stories: Sequence[Story]) -> Iterator[str]:
    """Accounts, not changes. One account may count in several columns."""
    counts: Counter[tuple[str, str]] = Counter()
    for story in stories:
        kinds = {(change.outcome, change.kind) for change in story.changes}
        # What completes a new account is no update.
        counts.update(kinds - {(outcome, "updates") for outcome, kind in kinds if kind == "creates"})
    rows = [
        table_row([label, *(f"{counts[outcome, kind]:,}" for kind in _KINDS)])
        for outcome, label in _OUTCOMES.items()
        if any(counts[outcome, kind] for kind in _KINDS)
    ]
    if rows:
        yield table_head(["Accounts", *_KINDS.values()]) + "".join(rows)


def _origin(lines: Sequence[Json]) -> str:
    times = sorted(_distinct(lines, "time"))
    parts = {
        "Caller": _some(_distinct(lines, "caller")),
        "Time": " to ".join(map(code, dict.fromkeys(times[:1] + times[-1:]))),
        "Note": _some(_distinct(lines, "journal_note")),
    }
    return " ".join(f"{label}: {text}." for label, text in parts.items() if text) + "\n"
