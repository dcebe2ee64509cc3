# GNU General Public License v3.0+ (see LICENSE or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The controller's part of symphony_users: it reads the files of `src`, and shows progress and the summary."""

from __future__ import annotations

from collections import ChainMap
from pathlib import Path

from ansible import constants
from ansible.errors import AnsibleError
from ansible.parsing.vault import is_encrypted
from ansible.utils.display import Display

from ..module_utils._base.context import Context
from ..module_utils._base.options import Options
from ..module_utils._engine.list_work import USERS
from ..module_utils._pod.records import Json
from ..module_utils._roster.errors import RosterError
from ..module_utils._roster.settings import refuse_if_too_large
from ..plugin_utils._action import PodAction, Variables
from ..plugin_utils._files import gather

_VAULT_ADVICE = "Give its password with --ask-vault-pass or --vault-id, and check that it is whole."
_REACHES_THE_DISK = "The decrypted content of src is written to a file on the host that runs the task, because {cause}."


class ActionModule(PodAction):
    work = USERS
    run_files = (*PodAction.run_files, "links", "password_dir")
    _has_decrypted = False

    def perform(self, options: Options, context: Context, task_vars: Variables) -> Json:
        if options.get("src") is not None:
            context.sources = gather(
                options["src"], options.get("roster"), self._fetch, self._decrypt
            )
        result = super().perform(options, context, task_vars)
        # Core prints the message of a task only if the task fails.
        if result.get("changed") and "summary" in result and not result.get("failed"):
            remark = " This was a dry run." if context.check_mode else ""
            self.show_progress(context, result["msg"] + remark)
        return result

    def run_module(self, options: Options, context: Context, task_vars: Variables) -> Json:
        if context.sources:
            context.sources = [source.packed() for source in context.sources]
        if self._has_decrypted:
            self._prefer_pipelining(task_vars)
            if cause := self._why_options_reach_the_disk():
                Display().warning(_REACHES_THE_DISK.format(cause=cause))
        return super().run_module(options, context, task_vars)

    def show_progress(self, context: Context, line: str) -> None:
        self.show(
            f"symphony_users on {context.host}: {line}"
            if context.host
            else f"symphony_users: {line}"
        )

    def _fetch(self, name: str) -> bytes:
        try:
            path = Path(self._find_needle("files", name))
        except AnsibleError:
            advice = "Put it beside the playbook or in files/, or give its full path."
            raise RosterError(f"there is no such file on the controller. {advice}") from None
        if path.is_dir():
            raise RosterError(
                "this is a folder. Name its files, or list them with the lookup fileglob."
            )
        refuse_if_too_large(path.stat().st_size)
        try:
            content = path.read_bytes()
        except OSError as error:
            raise RosterError(f"cannot read {path}: {error.strerror}.") from None
        return self._open_vault(content) if is_encrypted(content) else content

    def _decrypt(self, text: str) -> str:
        return self._open_vault(text.encode()).decode(errors="surrogateescape")

    def _open_vault(self, content: bytes) -> bytes:
        self._has_decrypted = True
        try:
            # The loader's public methods decode the text, or write it to disk.
            return bytes(self._loader._vault.decrypt(content))
        except (AnsibleError, ValueError):
            raise RosterError(f"cannot decrypt this vault. {_VAULT_ADVICE}") from None

    def _prefer_pipelining(self, task_vars: Variables) -> None:
        """Turns pipelining on unless the user has set it. Core has it off only because sudo may refuse it."""
        connection = self._connection
        if connection.become or not connection.has_option("pipelining"):
            return
        # Core adds ansible_pipelining to `task_vars` by itself, which hides the user's choice.
        host = task_vars["hostvars"][self._task.delegate_to or task_vars["inventory_hostname"]]
        chosen = ChainMap(self._task.get_vars(), self._task.get_play().vars, host)
        _value, origin = connection.get_option_and_origin("pipelining", chosen)
        if origin == "default":
            connection.set_option("pipelining", True)

    def _why_options_reach_the_disk(self) -> str | None:
        connection = self._connection
        if constants.DEFAULT_KEEP_REMOTE_FILES:
            return "ANSIBLE_KEEP_REMOTE_FILES is set, which also keeps that file afterwards"
        if self._task.async_val:
            return "the task has async"
        if connection.become and connection.become.name == "su":
            return "the become method su does not allow pipelining"
        if connection.has_option("pipelining") and not connection.get_option("pipelining"):
            return "pipelining is off. To avoid that, set ansible_pipelining: true"
        return None


main = ActionModule.lint
