"""Files that the tasks of a run share, such as the journal. One name must be one file for the whole run."""

from __future__ import annotations

from pathlib import Path

from ansible import context

# Core has no public way to find a collection's playbook.
from ansible.utils.collection_loader._collection_finder import _get_collection_playbook_path


def is_relative(path: object) -> bool:
    """The module expands a leading ~ or $, and refuses what is not a path."""
    return isinstance(path, str) and path.strip()[:1] not in ("", "/", "~", "$")


def from_run_folder(path: str, playbook_dir: str) -> str:
    """Starts a path at the first playbook on the command line. `playbook_dir` changes with each imported playbook."""
    playbooks = context.CLIARGS.get("args")
    if not isinstance(playbooks, tuple):
        # An ad hoc command has no playbook.
        return f"{Path(playbook_dir).absolute()}/{path.strip()}"
    in_collection = _get_collection_playbook_path(playbooks[0])
    playbook = Path(in_collection[1] if in_collection else playbooks[0])
    return f"{playbook.absolute().parent}/{path.strip()}"
