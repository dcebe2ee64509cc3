# GNU General Public License v3.0+ (see LICENSE or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations


class ModuleDocFragment:
    DOCUMENTATION = r"""
options:
  journal:
    description:
      - A file to which the task adds a line of JSON for each change. A journal that is written in check mode is a
        plan, which you can give to a later run as O(approved_plan).
      - If the file cannot be written, the task fails before it changes anything. A task that only reads ignores it.
      - A relative path starts at the folder of the first playbook on the command line.
      - If omitted, the controller's E(SYMPHONY_JOURNAL) is used. That variable names a file on the controller, so
        while it is set, a task that runs on another host refuses to write.
    type: path
    version_added: 1.1.0
  journal_note:
    description:
      - Text to put in each line of the journal, such as a commit or a ticket number.
      - If omitted, the controller's E(SYMPHONY_JOURNAL_NOTE) is used.
    type: str
    version_added: 1.1.0
  approved_plan:
    description:
      - A journal that was written in check mode. If the task would make a change that this plan does not hold, it
        fails before it changes anything.
      - A relative path starts at the folder of the first playbook on the command line.
      - If omitted, the controller's E(SYMPHONY_APPROVED_PLAN) is used. That variable names a file on the controller,
        so while it is set, a task that runs on another host refuses to write.
    type: path
    version_added: 1.1.0
  strict:
    description:
      - Whether to treat each doubt as a problem with the input. A doubt is a warning about access, such as a new
        account that would be in no information barrier group. Set this for every run that nobody watches.
      - If omitted, the controller's E(SYMPHONY_STRICT) is used. Without either, a doubt is only a warning.
    type: bool
    version_added: 1.2.0
"""
