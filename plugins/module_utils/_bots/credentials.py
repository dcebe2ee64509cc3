"""The two steps around the role's call of symphony_users: new keys are stored before it, and go into service after."""

from __future__ import annotations

import contextlib
import time

from .._accounts.declaring.declared import refuse_if_wrong
from .._accounts.registry import KEYS, read_account
from .._base.errors import InputError, Problem, SymphonyError, bullets
from .._base.options import Options, Spec
from .._base.workers import DEFAULT_CONCURRENCY, in_parallel
from .._engine.controls import Controls
from .._engine.guards.refusal import PlanRefused
from .._engine.limits import LIMITS_SPEC
from .._engine.writing.writer import LAG_READS
from .._pod.api import Api
from .._pod.directory import Directory
from .._pod.pacing import backoff
from .._pod.records import Json
from .bot import Bot
from .bundles import read_bundles
from .config import LAYOUTS
from .declaring import declare_bots
from .installer import Installer
from .keyring import Keyring
from .preparer import Preparer
from .storage import Conflict
from .vault_settings import STORE_SPEC

CREDENTIALS_SPEC: Spec = {
    "step": {"type": "str", "required": True, "choices": ["claim", "prepare", "install"]},
    "clashes": {"type": "list", "elements": "str"},
    "dir": {"type": "path"},
    "store": {"type": "dict", "options": STORE_SPEC},
    "bots": {"type": "list", "elements": "dict", "required": True},
    "bundles": {"type": "dict", "required": True},
    "email_domain": {"type": "str"},
    "replace_keys": {"type": "list", "elements": "str", "default": [], "no_log": False},
    "key_max_age_days": {"type": "int", "default": 0, "no_log": False},
    "limits": {"type": "dict", "options": LIMITS_SPEC},
    "on_limit": {"type": "str", "choices": ["fail", "skip"], "default": "fail"},
    "key_path": {"type": "str", "no_log": False},
    "config": {"type": "dict", "default": {}},
    "config_layout": {"type": "str", "choices": LAYOUTS, "default": "sdk"},
    "verify_login": {"type": "bool", "default": True},
}
_MOST_CONFLICTS = 3


class Credentials:
    def __init__(self, api: Api, options: Options, controls: Controls, check_mode: bool) -> None:
        self._api = api
        self._options = options
        self._check_mode = check_mode
        self._bundles = read_bundles(options["bundles"])
        self._controls = controls
        self._preparer = Preparer(api, options, self._bundles, controls, check_mode)
        self._installer = Installer(api, options, check_mode)
        self._bots: list[Bot] = []
        self.warnings: list[str] = []

    def run(self) -> Json:
        try:
            self._bots = declare_bots(self._options, self._bundles, self._api.connection, self._check_mode)
            self._read(self._bots)
            result = self._prepare() if self._options["step"] == "prepare" else self._install()
        except PlanRefused:
            raise
        except InputError as error:
            result = {"failed": True, "msg": str(error)}
        except (OSError, SymphonyError) as error:
            result = {"failed": True, "msg": _explain(error), **self._bots_losing_access()}
        if result.get("failed"):
            self._controls.journal.refuse(result["msg"])
        files = [file for bot in self._bots for file in bot.keyring.changed_files]
        return {"changed": bool(files), "files": list(dict.fromkeys(files)), **result}

    def _bots_losing_access(self) -> Json:
        """The task that retires or suspends these bots lists no others, so it gets each share as a count."""
        return {
            "losing_access": [position for position, bot in enumerate(self._bots) if bot.is_losing_access],
            "limits": {limit.name: limit.most(len(self._bots)) for limit in self._controls.limits},
        }

    def _read(self, bots: list[Bot]) -> None:
        """Reads the keys before the pod, so that another run's rotation in between makes our write a conflict."""
        needed = [bot for bot in bots if bot.old_folder or not bot.declared.is_absent]
        in_parallel(Keyring.read, [keyring for bot in needed for keyring in bot.keyrings], DEFAULT_CONCURRENCY)
        self._read_pod(bots)

    def _read_pod(self, bots: list[Bot]) -> None:
        def read(bot: Bot) -> None:
            record = next(
                (record for name in bot.declared.names for record in directory.matches("username", name)), None
            )
            bot.account = read_account(self._api, record, [KEYS]) if record else None
            bot.now = self._api.now()
            if record and record.account_type != "system":
                bot.declared.problems.append(
                    Problem("username", "belongs to an account that is not a service account.")
                )

        directory = Directory(self._api, DEFAULT_CONCURRENCY)
        directory.load("username", [name for bot in bots for name in bot.declared.names])
        in_parallel(read, bots, DEFAULT_CONCURRENCY)
        refuse_if_wrong([bot.declared for bot in bots])

    def _prepare(self) -> Json:
        self.warnings = [f"{bot.declared.username}: {warning}" for bot in self._bots if (warning := bot.warning())]
        return self._preparer.prepare(self._bots)

    def _install(self) -> Json:
        for attempt in range(0 if self._check_mode else LAG_READS):
            unseen = [bot for bot in self._bots if _may_lag(bot)]
            if unseen:
                time.sleep(backoff(attempt))
                self._read_pod(unseen)
        errors = in_parallel(self._try_to_install, self._bots, DEFAULT_CONCURRENCY)
        ready = [bot for bot, error in zip(self._bots, errors) if not error and self._installer.serves(bot)]
        result: Json = {"credentials": {bot.declared.username: self._installer.describe(bot) for bot in ready}}
        if failures := [f"{bot.declared.username}: {error}" for bot, error in zip(self._bots, errors) if error]:
            result.update(failed=True, msg=f"Some credentials are not ready:\n{bullets(failures)}")
        return result

    def _try_to_install(self, bot: Bot) -> str | None:
        try:
            self._install_despite_conflicts(bot)
            if bot.awaits_key and not self._check_mode:
                return "the pod does not show the new key. It is kept for the next run."
        except (OSError, SymphonyError) as error:
            return _explain(error)
        return None

    def _install_despite_conflicts(self, bot: Bot) -> None:
        """The pod may have the new key by now, so giving way to another writer could leave the bot without it."""
        for _conflict in range(_MOST_CONFLICTS):
            with contextlib.suppress(Conflict):
                return self._installer.install(bot)
            self._read([bot])
        return self._installer.install(bot)


def _may_lag(bot: Bot) -> bool:
    try:
        return bot.awaits_key or bot.awaits_own_key
    except (OSError, SymphonyError):
        # Installing reports it, and goes on with the other bots.
        return False


def _explain(error: Exception) -> str:
    if isinstance(error, OSError):
        return f"Could not use {error.filename}: {error.strerror}. Check symphony_bots_dir and its permissions."
    return str(error)
