# GNU General Public License v3.0+ (see LICENSE or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations


class ModuleDocFragment:
    DOCUMENTATION = r"""
options:
  journal:
    description:
      - A file that gets a line of JSON for each change to a declared account. In check mode, that is the plan.
      - If it cannot be written, the task fails before any write. Modules that manage no accounts ignore it.
      - If omitted, E(SYMPHONY_JOURNAL) is used.
    type: path
    version_added: 1.1.0
  journal_note:
    description: Text for each line of the journal, such as the commit. If omitted, E(SYMPHONY_JOURNAL_NOTE) is used.
    type: str
    version_added: 1.1.0
  approved_plan:
    description:
      - A journal from check mode. The task fails before any write if it would make a change that is not in it.
      - If omitted, E(SYMPHONY_APPROVED_PLAN) is used.
    type: path
    version_added: 1.1.0
  strict:
    description:
      - Whether to treat each doubt as a problem with the input. A doubt is a warning about access, such as a new
        account that would be in no information barrier group. Set this for every run that nobody watches.
      - If omitted, E(SYMPHONY_STRICT) is used. Without either, a doubt is only a warning.
    type: bool
    version_added: 1.2.0
"""
