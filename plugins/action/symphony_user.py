"""The controller's part of symphony_user."""

from __future__ import annotations

from ..module_utils._engine.user_work import USER
from ..plugin_utils._action import PodAction


class ActionModule(PodAction):
    work = USER
    run_files = (*PodAction.run_files, "password_dir")


main = ActionModule.lint
