#!/usr/bin/python
# GNU General Public License v3.0+ (see LICENSE or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations

DOCUMENTATION = r"""
module: symphony_user
short_description: Manage an account on a Symphony pod
version_added: 1.0.0
author: podops.symphony maintainers (@podops)
description:
  - Brings one end user or service account to its declared state, and writes only what differs.
  - To create an end user, give O(username), O(email), O(first_name) and O(last_name). A service account needs
    O(username), O(email) and O(account_type=system).
  - The module logs in as a service account that has the role C(USER_PROVISIONING). Give O(pod_url), O(auth_username)
    and O(auth_private_key), or set E(SYMPHONY_POD_URL), E(SYMPHONY_AUTH_USERNAME) and E(SYMPHONY_AUTH_PRIVATE_KEY).
  - O(state=absent) disables the account. A pod cannot delete one.
  - A password is set only once, when the account is created. Give O(password), or have one generated in
    O(password_dir). After that, only an administrator can reset it, in the admin portal.
  - For more than a few dozen accounts, use M(podops.symphony.symphony_users).
extends_documentation_fragment:
  - podops.symphony.connection
  - podops.symphony.change_control
  - podops.symphony.account
  - podops.symphony.account.task
seealso:
  - module: podops.symphony.symphony_users
  - module: podops.symphony.symphony_user_info
"""

EXAMPLES = r"""
# These tasks take the login from SYMPHONY_POD_URL, SYMPHONY_AUTH_USERNAME and SYMPHONY_AUTH_PRIVATE_KEY.
- name: Create or update an end user
  podops.symphony.symphony_user:
    username: jane.doe
    email: jane.doe@example.com
    first_name: Jane
    last_name: Doe
    title: Trader
    work_phone_number: "+442079460000"
    asset_classes: [Commodities]
    password: "{{ vault_first_password }}"

- name: Create a service account that logs in with a key
  podops.symphony.symphony_user:
    username: audit-bot
    account_type: system
    email: audit-bot@example.com
    roles: [AUDIT_TRAIL_MANAGEMENT]
    public_key: "{{ lookup('ansible.builtin.file', 'audit-bot.pub') }}"

- name: Grant a role and a feature, and leave the others alone
  podops.symphony.symphony_user:
    username: jane.doe
    add_roles: [COMPLIANCE_OFFICER.MONITOR_ROOMS]
    features:
      isExternalIMEnabled: true

- name: Suspend an account for a mandatory leave
  podops.symphony.symphony_user:
    username: jane.doe
    suspended: true
    suspended_until: "2035-08-15T09:00:00+01:00"
    suspension_reason: Block leave

- name: Disable a leaver
  podops.symphony.symphony_user:
    username: jane.doe
    state: absent
"""

RETURN = r"""
changes:
  description: The names of what changed. After a failure, the names of what had changed by then.
  returned: once the input has been accepted
  type: list
  elements: str
  sample: [roles, title]
user:
  description:
    - The account after the task, or null if it does not exist. In check mode, it is the account as it would be.
    - It has the keys below, and every attribute under the name of its option.
    - It has C(features), C(apps), C(disclaimer), C(delegates), C(avatar), C(barrier_groups) and C(rooms) only if the
      task manages them, because reading them costs requests.
  returned: once the input has been accepted
  type: dict
  contains:
    id:
      description: The account's numeric ID on the pod. In check mode, it is null for a new account.
      type: int
      sample: 7215545057285
    username:
      description: The username as the pod spells it.
      type: str
    account_type:
      description: V(normal), V(system), or V(sdl) for a distribution list.
      type: str
    status:
      description: V(enabled) or V(disabled).
      type: str
    roles:
      description: All roles, sorted.
      type: list
      elements: str
    suspended:
      description: Whether a suspension is in force now.
      type: bool
    suspended_until:
      description: When that suspension ends.
      type: str
      sample: "2035-08-15T08:00:00Z"
    public_key:
      description: The current key as PEM, or an empty string.
      type: str
    public_key_fingerprint:
      description: C(SHA256:) and the hex digest of the current key's DER form.
      type: str
    previous_key_fingerprint:
      description: The fingerprint of the previous key, while that key still works.
      type: str
    previous_key_valid_until:
      description: When the previous key stops working.
      type: str
    avatar:
      description: V(stock) or V(custom).
      type: str
    barrier_groups:
      description: The sorted names of its information barrier groups. If two groups share a name, the ID is given.
      type: list
      elements: str
      version_added: 1.1.0
    rooms:
      description: The rooms that the task names, each with C(id), C(name), C(member) and C(owner).
      type: list
      elements: dict
      version_added: 1.1.0
    created_at:
      description: When the account was created. The result also has C(updated_at) and C(last_login_at).
      type: str
"""

# Mitogen recognises a Python module only by an import like this one.
from ansible.module_utils.basic import AnsibleModule  # noqa: F401  # pylint: disable=unused-import

from ..module_utils._engine.user_work import USER
from ..module_utils._module import run_module


def main() -> None:
    run_module(USER)


if __name__ == "__main__":
    main()
