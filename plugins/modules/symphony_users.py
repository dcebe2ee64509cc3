#!/usr/bin/python
# GNU General Public License v3.0+ (see LICENSE or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations

DOCUMENTATION = r"""
module: symphony_users
short_description: Manage many accounts on a Symphony pod in one task
version_added: 1.0.0
author: podops.symphony maintainers (@podops)
description:
  - Does for a whole list what M(podops.symphony.symphony_user) does for one account. It logs in once, and works on
    several accounts at a time.
  - The whole list is checked before the first write. Accounts are disabled and suspended before any other change.
  - If the pod refuses one account, the others go ahead. The task then fails at the end, and says what was changed.
    If the same failure hits every account, the task stops early.
  - A long run prints its progress about every five seconds, except on a remote host, with C(async) or with C(no_log).
extends_documentation_fragment:
  - podops.symphony.connection
  - podops.symphony.change_control
  - podops.symphony.account.items
  - podops.symphony.account.task
options:
  src:
    description:
      - A file of accounts, or a list of such files.
      - Each file is a table (CSV, TSV or Excel), a directory's records as JSON, a YAML or JSON list of accounts, or an
        export of this collection.
      - "An item may also be a dictionary such as C({path: contractors.csv, roster: {date_order: dmy}}). For that file,
        each key of its C(roster) replaces the same key of O(roster)."
      - The files are found on the controller, where M(ansible.builtin.copy) would find them. They may be encrypted
        with Ansible Vault.
      - Their content is never run as a template. A long list is much quicker to read this way than as O(users).
    type: raw
    version_added: 1.1.0
  roster:
    description:
      - How to read the tables and records in O(src), if their layout is not detected.
      - With O(users), it means that each item is a directory's record, such as a result of an LDAP search.
      - Its keys are the options of the lookup P(podops.symphony.symphony_roster#lookup), such as C(columns).
    type: dict
    version_added: 1.1.0
  users:
    description:
      - The list of accounts. Give either this option or O(src).
      - A task takes at most 250,000 accounts. No two of them may share a username or an email, except that
        with O(links) a leaver may share them with a namesake.
    type: list
    elements: dict
  reactivate:
    description:
      - The value of C(reactivate) for each account that does not set its own.
      - With V(true), the task enables each listed account. With V(false), it leaves disabled accounts as they are.
      - With V(rehires), which needs O(links), it enables only the accounts that it has disabled itself. Any other
        account stays disabled, with a warning, so a feed cannot undo a lock-out.
    type: raw
    version_added: 1.2.0
  state:
    description:
      - With V(absent), every listed account is a leaver, whatever its own C(state). This tears an environment down.
        It cannot be used with O(disable_unlisted).
      - The account that the task logs in as, and the pod's built-in accounts, are skipped with a warning.
      - With V(present), or if you omit this, each account has its own state.
    type: str
    choices: [present, absent]
    version_added: 1.3.0
  links:
    description:
      - The path of a file that links each person's C(source_id) to their account, so that the account follows the
        person when their username or email changes. Keep the file between runs, and give each pod its own.
      - A person who has no link yet adopts the account that has their email, or gets a new account.
      - Everyone but a leaver then needs a C(source_id). A roster with a known layout takes it from its ID column.
      - The task creates the file if its folder exists. Check mode never writes it.
      - A relative path starts at the folder of the playbook on the command line. On a remote host, give a full path.
    type: path
    version_added: 1.2.0
  profiles:
    description:
      - Each profile grants access to the accounts that match it.
      - A listed account that does not match a profile loses what that profile grants, unless another profile gives it
        too. Anything that no profile names is left alone.
      - An account's own options win over the profiles. If two matching profiles disagree, the account is refused.
    type: list
    elements: dict
    version_added: 1.1.0
    suboptions:
      name:
        description: The name that messages and reports use for the profile.
        type: str
        required: true
      match:
        description:
          - The attributes that an account must have. Each has a shell-style pattern, or a list of patterns of which
            one must match. Without C(match), the profile is for everyone.
          - Letter case, spacing and Unicode forms are ignored, and text that equals a pattern always matches it.
          - The account's declared value counts. If it declares none, the pod's value counts.
          - The key C(member_of) matches the account's directory groups, by name or by whole distinguished name.
        type: dict
      fallback:
        description:
          - Whether this profile is for the accounts that no profile with a C(match) has matched.
          - Use it to give a barrier group to everyone who would otherwise have none.
        type: bool
        version_added: 1.2.0
      roles:
        description: The roles to grant. A sub-role also grants its parent role.
        type: list
        elements: str
      features:
        description: A dictionary of feature entitlements, each V(true) or V(false).
        type: dict
      apps:
        description: The apps to grant.
        type: list
        elements: dict
        suboptions:
          id:
            description: The app's ID.
            type: str
            required: true
          listed:
            description: Whether the user sees the app in the store.
            type: bool
          installed:
            description: Whether the app is installed for the user.
            type: bool
      disclaimer:
        description: A disclaimer's name or ID.
        type: str
      barrier_groups:
        description: The information barrier groups that the account is in, by name or ID.
        type: list
        elements: str
      rooms:
        description: The rooms to grant. A profile grants membership and ownership separately.
        type: list
        elements: dict
        suboptions:
          id:
            description: The room's ID.
            type: str
          name:
            description: The name of exactly one active room.
            type: str
          member:
            description: Whether the account is in the room.
            type: bool
            default: true
          owner:
            description: Whether the account owns the room.
            type: bool
  exclusive_roles:
    description:
      - Whether to remove, from each listed account, the roles that neither a profile nor its own options give.
      - The account that the task logs in as, and the pod's built-in accounts, are not affected.
    type: bool
    default: false
    version_added: 1.2.0
  concurrency:
    description:
      - How many requests to send at a time, from 1 to 100. The task never sends more than 400 requests a second.
      - If you omit this, the task starts with 16. It sends more while the pod answers quickly, and fewer as soon as
        the pod slows down.
    type: int
  disable_unlisted:
    description:
      - Also disables the accounts that belong in this list but are not in it.
      - It never disables the account that logs in, the pod's built-in accounts or distribution lists.
      - If the list is empty, the task fails before any write.
    type: dict
    suboptions:
      usernames:
        description:
          - Shell-style patterns of the usernames that belong in the list, in any letter case. V(*) means all.
          - It is required without C(linked). With C(linked), it narrows the set of accounts.
        type: list
        elements: str
      linked:
        description: Whether the list owns exactly the accounts in O(links), of any type and under any username.
        type: bool
        default: false
        version_added: 1.3.0
      account_type:
        description: The type of the accounts that belong in the list.
        type: str
        choices: [normal, system]
        default: normal
      exclude:
        description: Patterns of usernames to leave alone.
        type: list
        elements: str
        default: []
      exclude_roles:
        description: Accounts that hold one of these roles stay enabled. The task warns of each such account.
        type: list
        elements: str
        default: []
        version_added: 1.1.0
      max:
        description: The most unlisted accounts that one run may disable. O(on_limit) says what happens past it.
        type: int
        default: 10
      hand_over_to:
        description: The username of the successor who takes over these leavers' rooms.
        type: str
        version_added: 1.1.0
      end_sessions:
        description: Whether to log these leavers out everywhere.
        type: bool
        version_added: 1.1.0
  limits:
    description:
      - The most accounts that may change in each way. Each limit is a count, or a share of the list such as V(5%).
      - If the plan is past a limit, O(on_limit) says what happens. An O(approved_plan) overrides all limits.
    type: dict
    version_added: 1.1.0
    suboptions:
      default:
        description: The value of every limit that is not named. Without it, those limits are off.
        type: raw
        version_added: 1.2.0
      created:
        description: Counts new accounts.
        type: raw
      updated:
        description: Counts the existing accounts, other than leavers, that change in more than their state.
        type: raw
      disabled:
        description: Counts the accounts that are disabled or suspended, for any reason.
        type: raw
      enabled:
        description: Counts the accounts that are enabled again, or whose suspension ends early.
        type: raw
      privileged:
        description:
          - Counts the accounts, new ones too, that gain a role other than V(INDIVIDUAL).
          - It also counts those that are enabled again while they hold such a role, and those that leave their last
            enforced barrier group.
        type: raw
      barriers:
        description: Counts the existing accounts that join or leave a barrier group that is enforced.
        type: raw
        version_added: 1.2.0
      granted:
        description:
          - Counts the existing accounts that gain a feature, an app, a room, a room's ownership or a delegate.
            A room that a leaver hands over counts for the successor.
          - It also counts those that lose a control, which is the feature C(mustBeRecorded) or their disclaimer.
        type: raw
        version_added: 1.2.0
      revoked:
        description:
          - Counts the accounts, other than leavers, that lose a role, a feature, an app, a room, a room's ownership
            or a delegate.
          - It also counts those that gain a control.
        type: raw
        version_added: 1.2.0
      sign_in:
        description: Counts the accounts, other than leavers, whose username, email, two-factor phone or key changes.
        type: raw
        version_added: 1.2.0
  on_limit:
    description:
      - What to do if the plan is past one of the O(limits), or past O(disable_unlisted.max).
      - With V(fail), the task fails before any write.
      - With V(skip), the accounts that this limit counts are held back. The others go ahead, and the task fails at
        the end.
    type: str
    choices: [fail, skip]
    default: fail
    version_added: 1.2.0
  on_invalid:
    description:
      - What to do if an account has a problem, an unreadable row or a change that was not approved.
      - With V(fail), the task fails before any write.
      - With V(skip), that account is left alone, and still counts as listed. The others go ahead, and the task fails
        at the end.
    type: str
    choices: [fail, skip]
    default: fail
    version_added: 1.1.0
  generated_keys:
    description:
      - The public keys that this play has just generated. Where an O(approved_plan) has a key that was yet to be
        generated, only one of these keys is accepted.
      - The role C(symphony_bots) sets this option. You do not need it otherwise.
    type: list
    elements: str
    version_added: 1.1.0
seealso:
  - module: podops.symphony.symphony_user
  - plugin: podops.symphony.symphony_roster
    plugin_type: lookup
"""

EXAMPLES = r"""
- name: Manage everyone in a roster
  podops.symphony.symphony_users:
    src: people.csv

- name: Read an HR export with headers of its own, and a list of contractors with other headers
  podops.symphony.symphony_users:
    src:
      - hr.csv
      - path: contractors.csv
        roster:
          columns: {Mail: [username, email]}
    roster:
      columns: {Login: username, Surname: last_name}
      ignore_unknown_columns: true

- name: Manage a desk
  podops.symphony.symphony_users:
    users:
      - username: jane.doe
        email: jane.doe@example.com
        first_name: Jane
        last_name: Doe
        delegates: [raj.patel]
      - username: raj.patel
        email: raj.patel@example.com
        first_name: Raj
        last_name: Patel
      - username: old.hand
        state: absent

- name: Apply a nightly feed within limits, and disable whoever is not in it
  podops.symphony.symphony_users:
    src: people.csv
    disable_unlisted:
      usernames: ["*"]
      exclude: [admin*]
      max: 25
    strict: true
    limits: {default: 0, created: 25, updated: "10%", disabled: 25}
"""

RETURN = r"""
summary:
  description: The number of accounts with each outcome. If the task stops early, unfinished accounts count as failed.
  returned: once the input has been accepted
  type: dict
  sample: {created: 2, updated: 1, disabled: 1, unchanged: 996, failed: 0}
users:
  description: Each account that changed or failed, in the order of the list, followed by the unlisted ones.
  returned: once the input has been accepted
  type: list
  elements: dict
  contains:
    username:
      description: The username.
      type: str
    id:
      description: The account's numeric ID on the pod. It is null if the account does not exist yet.
      type: int
    action:
      description: V(created), V(updated), V(disabled) or V(failed).
      type: str
    changes:
      description: The names of what changed. An account that failed may have changes too.
      type: list
      elements: str
    error:
      description: Why the account failed, or null.
      type: str
"""

# Mitogen recognises a Python module only by an import like this one.
from ansible.module_utils.basic import AnsibleModule  # noqa: F401  # pylint: disable=unused-import

from ..module_utils._engine.list_work import USERS
from ..module_utils._module import run_module


def main() -> None:
    run_module(USERS)


if __name__ == "__main__":
    main()
