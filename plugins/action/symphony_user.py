# GNU General Public License v3.0+ (see LICENSE or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The controller's part of symphony_user. meta/runtime.yml gives it to the modules that have no action plugin."""

from __future__ import annotations

from ..plugin_utils._action import PodAction


class ActionModule(PodAction):
    pass
