"""The only file that knows AnsibleModule."""

from __future__ import annotations

import atexit
import gc
import os
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from typing import Any, Callable

from ansible.module_utils.basic import AnsibleModule, missing_required_lib
from ansible.module_utils.common.validation import check_type_path

from ._base.errors import InputError, Problem, SymphonyError
from ._base.garbage import collect_garbage_rarely
from ._base.handover import HANDOVER, Handover, pack_result
from ._base.key_material import WITHHELD, could_be_key
from ._base.libraries import MISSING
from ._base.options import Options, Spec, as_text, secrets_in
from ._engine.controls import Controls
from ._engine.guards.refusal import PlanRefused
from ._engine.results import refused_result, warnings_of
from ._engine.shared_options import CONTROL_SPEC, open_controls
from ._pod.api import Api
from ._pod.connection import CONNECTION_SPEC, VARIABLES, Connection, passwords_in_url
from ._pod.records import Json

try:
    from ansible.module_utils.secrets import register_secrets
except ImportError:  # Before ansible-core 2.22.
    register_secrets = None

# Before 2.22, core searches every string of a result for every secret, which takes minutes for a large list.
# Results never hold passwords, so past this many that second line of defence is given up.
MOST_SCRUBBED_SECRETS = 200
MOST_WARNINGS = 20


class PodModule(AnsibleModule):
    """Core validates the connection options. The module's own stay in `given`, untouched, for `read_options`."""

    def __init__(self, argument_spec: Spec) -> None:
        self.given: Options = {}
        self.handover = Handover()
        self._notices: list[str] = []
        self._connection_given: Options = {}
        self._controls_given: Options = {}
        super().__init__(argument_spec={**CONNECTION_SPEC, **CONTROL_SPEC, **argument_spec}, supports_check_mode=True)

    @property
    def diff_mode(self) -> bool:
        return self._diff

    def run(self, work: Callable[[PodModule], Json]) -> None:
        """Call `work` and end the module with its result."""
        # Spares the exit a garbage collection of all that was imported, which a loop would pay for each item.
        atexit.register(gc.freeze)
        collect_garbage_rarely()
        for library, trace in MISSING.items():
            self.fail_json(msg=missing_required_lib(library), exception=trace)
        try:
            result = work(self)
        except PlanRefused as refusal:
            self.warn_all(warnings_of(refusal.run))
            result = refused_result(refusal, self.diff_mode)
        except SymphonyError as error:
            result = {"changed": False, "failed": True, "msg": str(error)}
        if self.handover.awaits_result:
            result = pack_result(result, self._notices, self.no_log_values)
        (self.fail_json if result.pop("failed", False) else self.exit_json)(**result)

    def connect(self, read_only: bool = False, concurrency: int | None = None) -> Api:
        """In check mode the client refuses to write, whatever is asked of it."""
        problems = []
        for name, value in self._connection_given.items():
            try:
                if CONNECTION_SPEC[name]["type"] in ("str", "path"):
                    as_text(value)
            except ValueError as error:
                problems.append(Problem(name, str(error)))
        if problems:
            raise InputError(problems)
        connection = Connection.from_options(self.params, self._connection_given)
        return Api(connection, read_only or self.check_mode, concurrency)

    def controls(self) -> AbstractContextManager[Controls]:
        """The journal and the approved plan. Do all that can refuse the task inside this context."""
        return open_controls(self._controls_given, self.check_mode)

    def warn_all(self, warnings: Sequence[str]) -> None:
        for warning in warnings[:MOST_WARNINGS]:
            self.warn(warning)
        if len(warnings) > MOST_WARNINGS:
            self.warn(f"There are {len(warnings) - MOST_WARNINGS} more warnings like these.")

    def tell_all(self, notices: Sequence[str]) -> None:
        """Only an action plugin can print a plain line. Without one, these are warnings."""
        if self.handover.awaits_result:
            self._notices += notices
        else:
            self.warn_all(notices)

    def hide_secrets_in(self, spec: Spec, given: object) -> None:
        self._hide(secrets_in(spec, given))

    def _load_params(self) -> None:
        # A private hook. It runs before core coerces, logs or echoes any value.
        super()._load_params()
        params: dict[str, Any] = self.params
        self.handover = Handover(**params.pop(HANDOVER, {}))
        for name in _option_names(params):
            if name not in CONNECTION_SPEC:
                self.given[name] = params.pop(name)
            elif params[name] in (None, ""):
                del params[name]
            else:
                self._connection_given[name] = params[name]
        connection = {name: params.get(name, os.environ.get(variable)) for name, variable in VARIABLES.items()}
        # Core quotes these options in its errors, in the system log and in `invocation`, so it must not see a key.
        params.update({name: WITHHELD for name, value in connection.items() if _is_misplaced_key(name, value)})
        urls = [value for name, value in connection.items() if name.endswith("_url")]
        self._hide(
            [*secrets_in(CONNECTION_SPEC, connection), *(word for url in urls for word in passwords_in_url(url))]
        )
        self.hide_secrets_in(self.argument_spec, self.given)
        self.argument_spec: Spec = dict(CONNECTION_SPEC)
        for name in CONTROL_SPEC:
            value = self.given.pop(name, None)
            self._controls_given[name] = (
                os.environ.get(f"SYMPHONY_{name.upper()}", value) if value in (None, "") else value
            )

    def _hide(self, values: Iterable[str]) -> None:
        secrets = set(filter(None, values))
        if register_secrets:
            register_secrets(secrets)
        elif len(secrets) <= MOST_SCRUBBED_SECRETS:
            self.no_log_values.update(secrets)


class OfflineModule(AnsibleModule):
    """For work that needs no pod, and so no library. Its options stay in `given`, so that core cannot quote them."""

    def __init__(self, argument_spec: Spec) -> None:
        self.given: Options = {}
        super().__init__(argument_spec=argument_spec, supports_check_mode=True)

    def run(self, work: Callable[[OfflineModule], Json]) -> None:
        try:
            result = work(self)
        except SymphonyError as error:
            self.fail_json(msg=str(error))
        self.exit_json(**result)

    def _load_params(self) -> None:
        super()._load_params()
        self.given = {name: self.params.pop(name) for name in _option_names(self.params)}
        self.argument_spec: Spec = {}


def _option_names(params: Options) -> list[str]:
    return [name for name in params if not name.startswith("_ansible_")]


def _is_misplaced_key(option: str, value: object) -> bool:
    rules = CONNECTION_SPEC[option]
    if not isinstance(value, str):
        return could_be_key(str(value))
    return not rules.get("no_log") and could_be_key(check_type_path(value) if rules["type"] == "path" else value)
