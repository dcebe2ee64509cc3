# GNU General Public License v3.0+ (see LICENSE or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The controller's part of symphony_report."""

from __future__ import annotations

from ..plugin_utils._action import ModuleAction


class ActionModule(ModuleAction):
    # It is the journal that other tasks of the run may have written.
    run_files = ("src",)
