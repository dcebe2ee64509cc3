# GNU General Public License v3.0+ (see LICENSE or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The controller's part of symphony_users: it reads the files of `src`, and shows progress."""

from __future__ import annotations

from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

from ansible import constants
from ansible.errors import AnsibleError
from ansible.parsing.vault import is_encrypted

from ..module_utils._base.handover import Handover
from ..module_utils._base.options import Options
from ..module_utils._roster.errors import RosterError
from ..module_utils._roster.settings import refuse_if_too_large
from ..plugin_utils._action import PodAction, Variables
from ..plugin_utils._run_files import is_relative
from ..plugin_utils._watcher import watching

_VAULT_ADVICE = "Give its password with --ask-vault-pass or --vault-id, and check that it is whole."


class ActionModule(PodAction):
    run_files = (*PodAction.run_files, "links")

    def run_module(self, options: Options, handover: Handover, task_vars: Variables) -> dict[str, Any]:
        if is_relative(options.get("links")) and not self.is_on_controller:
            handover.refuse_file("links", "a relative path names a file on the controller")
        with self._progress() as handover.progress_path:
            handover.sources = self._sources()
            return super().run_module(options, handover, task_vars)

    def _progress(self) -> AbstractContextManager[str | None]:
        can_be_watched = self.is_on_controller and not self._task.async_val
        if self._task.no_log or not can_be_watched:
            return nullcontext()
        return watching(lambda line: self.show(f"symphony_users: {line}"), constants.DEFAULT_LOCAL_TMP)

    def _sources(self) -> list[list[str]] | None:
        options = self._task.args
        if options.get("src") is None:
            return None
        # A task with `users` need not wait for the readers to load.
        from ..plugin_utils._files import gather

        return [list(each) for each in gather(options["src"], options.get("roster"), self._fetch, self._decrypt)]

    def _prefer_pipelining(self) -> None:
        """It keeps what was decrypted off the disk. Core has it off by default only because sudo may refuse it."""
        if not self._connection.become and self._connection.has_option("pipelining"):
            self._connection.set_option("pipelining", True)

    def _fetch(self, name: str) -> bytes:
        try:
            path = Path(self._find_needle("files", name))
        except AnsibleError:
            advice = "Put it beside the playbook or in files/, or give its full path."
            raise RosterError(f"there is no such file on the controller. {advice}") from None
        if path.is_dir():
            raise RosterError("this is a folder. Name its files, or list them with the lookup fileglob.")
        refuse_if_too_large(path.stat().st_size)
        try:
            content = path.read_bytes()
        except OSError as error:
            raise RosterError(f"cannot read {path}: {error.strerror}.") from None
        return self._open_vault(content) if is_encrypted(content) else content

    def _decrypt(self, text: str) -> str:
        return self._open_vault(text.encode()).decode(errors="surrogateescape")

    def _open_vault(self, content: bytes) -> bytes:
        self._prefer_pipelining()
        try:
            # The loader's public methods decode the text, or write it to disk.
            return bytes(self._loader._vault.decrypt(content))
        except (AnsibleError, ValueError):
            raise RosterError(f"cannot decrypt this vault. {_VAULT_ADVICE}") from None
