# GNU General Public License v3.0+ (see LICENSE or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The controller's part of symphony_bot_credentials."""

from __future__ import annotations

from ..plugin_utils._action import PodAction


class ActionModule(PodAction):
    pass
