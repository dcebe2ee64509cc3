# GNU General Public License v3.0+ (see LICENSE or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations

import textwrap


def _for_each_item(documentation: str) -> str:
    notes, options = documentation.split("\noptions:")
    return f"{notes}\noptions:\n  users:\n    suboptions:{textwrap.indent(options, ' ' * 4)}"


class ModuleDocFragment:
    DOCUMENTATION = r"""
attributes:
  diff_mode:
    description: Shows what changes, and nothing else, for each account.
    support: full
notes:
  - An option that is omitted or null is left alone. An empty string or list clears it.
  - Text options take at most 256 characters, and must be text. YAML reads C(+4412345), C(0123) and C(NO) as
    something else unless they are quoted, and the module refuses that.
  - The module refuses to lock out the account that it logs in as.
options:
  username:
    description:
      - The account's identity. It is matched exactly, letter case aside, and may hold any character.
      - A difference in case alone gives a warning and does not rename.
      - Accents match however they are encoded. Invisible characters are dropped, unless an account has just that name.
    type: str
    required: true
  state:
    description:
      - V(present) means that the account exists and is enabled.
      - V(absent) disables it if it exists, as pods cannot delete. All options but C(username), C(renamed_from),
        C(parked_email), C(revoke_keys), C(hand_over_to) and C(end_sessions) are then ignored.
    type: str
    choices: [present, absent]
    default: present
  reactivate:
    description: Whether to enable a disabled account. If V(false), it is left untouched, with a warning.
    type: bool
    default: true
  start_date:
    description:
      - Before this ISO 8601 date or time, the account is not created or enabled. A time without a zone is UTC.
      - Pods keep no such date, so it takes effect at the first run after it, by the clock of the module's host.
    type: str
    version_added: 1.1.0
  end_date:
    description:
      - After this ISO 8601 date or time, the account is absent.
      - A bare date is the last day of access, to its end in UTC.
      - Like the start date, it takes effect at the first run after it. Options for leavers wait until then.
    type: str
    version_added: 1.1.0
  renamed_from:
    description:
      - The old username. The account is renamed once. It is an error if both names exist.
      - An absent account is found by it too, and is not renamed.
    type: str
  source_id:
    description:
      - Text that never changes for this person, such as an employee number or a directory's object ID.
      - It is never sent to the pod. The option C(links) of M(podops.symphony.symphony_users) uses it to find the
        person's account after a change of name. Without C(links), it does nothing.
    type: str
    version_added: 1.2.0
  member_of:
    description:
      - The directory groups that the person is in, as one text or a list. Each is a name or a distinguished name.
      - It is never sent to the pod. The C(profiles) of M(podops.symphony.symphony_users) can match on it.
    type: raw
    version_added: 1.2.0
  parked_email:
    description:
      - For an absent account, a new email that frees its old one for a successor. The account is never enabled for it.
      - A pod may refuse to change an account that is already disabled, so set this when the person leaves.
    type: str
    version_added: 1.1.0
  account_type:
    description:
      - V(normal) for an end user or V(system) for a service account, in any letter case.
      - A new account is V(normal) if this is omitted. The type cannot change.
    type: str
    choices: [normal, system]
  email:
    description: The email address, which no other account may hold. Required at creation. Its letter case is ignored.
    type: str
  first_name:
    description: At most 64 characters. Required to create an end user; a service account cannot have one.
    type: str
  last_name:
    description: At most 64 characters. Required to create an end user; a service account cannot have one.
    type: str
  display_name:
    description:
      - The name that others see. At creation it falls back to the full name, then to the username.
      - An account always has one, so an empty string leaves it alone.
    type: str
  company_name:
    description:
      - One of the company names configured on the pod, spelled exactly. At creation it falls back to the pod's default.
      - An account always has one, so an empty string leaves it alone.
    type: str
  department:
    description: The department.
    type: str
  division:
    description: The division.
    type: str
  title:
    description: The job title.
    type: str
  location:
    description: The place of work.
    type: str
  job_function:
    description: The job function, such as V(Trader) or V(Analyst). The pod decides which values it takes.
    type: str
  recommended_language:
    description: The language to suggest to the user. The pod decides which values it takes.
    type: str
  work_phone_number:
    description: The work phone number. Put it in quotes.
    type: str
  mobile_phone_number:
    description: The mobile phone number. Put it in quotes.
    type: str
  two_factor_auth_phone:
    description: The phone number for two-factor authentication. Put it in quotes.
    type: str
  sms_number:
    description: The phone number for text messages. Put it in quotes.
    type: str
  asset_classes:
    description: A set, such as V(Equities) and V(Commodities). Pods are known to ignore an attempt to empty it.
    type: list
    elements: str
  industries:
    description: A set, such as V(Financials) and V(Technology). Pods are known to ignore an attempt to empty it.
    type: list
    elements: str
  market_coverage:
    description: A set, such as V(EMEA) and V(APAC).
    type: list
    elements: str
  responsibility:
    description: A set, such as V(BAU) and V(Escalation).
    type: list
    elements: str
  function:
    description: A set, such as V(Settlements) and V(Middle Office).
    type: list
    elements: str
  instrument:
    description: A set, such as V(Securities) and V(Fixed Income).
    type: list
    elements: str
  user_metadata:
    description:
      - Text or lists of text, by key. Only the keys given are managed, and an empty value clears one.
      - Symphony reserves this field for its own use. Set it only if Symphony asks you to.
    type: dict
  password:
    description:
      - An end user's first password. It is hashed in the module (PBKDF2) and never sent as it is.
      - It is used at creation only, because no API changes a password.
    type: str
  password_hash:
    description: A first password that is already hashed, in place of C(password). Each value is base64.
    type: dict
    suboptions:
      h_salt:
        description: The salt for the pod.
        type: str
        required: true
        aliases: [hSalt]
      h_password:
        description: The hash for the pod.
        type: str
        required: true
        aliases: [hPassword]
      kh_salt:
        description: The salt for the key manager.
        type: str
        required: true
        aliases: [khSalt]
      kh_password:
        description: The hash for the key manager.
        type: str
        required: true
        aliases: [khPassword]
  public_key:
    description:
      - The RSA public key, as text. PEM with or without line breaks, PKCS#1 and a certificate all work.
        Symphony asks for 4096 bits; fewer than 2048 are refused.
      - A new key rotates, and the old one keeps working for 72 hours. The previous key rolls back.
        An empty string leaves no key that can log in.
    type: str
  previous_key:
    description:
      - With V(keep), the previous key works until it expires, and a rotation that it blocks fails before any write.
      - With V(revoked), only the current key works afterwards, even if this task has just rotated.
    type: str
    choices: [keep, revoked]
    default: keep
  previous_key_valid_until:
    description:
      - Extends the previous key, 72 hours at a time and by at most 90 days, until at least this time.
      - An ISO 8601 time or a YAML date, in UTC unless it has a zone.
    type: str
  revoke_keys:
    description: With C(state=absent), also revoke the account's keys, so that enabling it again does not revive them.
    type: bool
    default: false
  roles:
    description:
      - The exact set of roles. V(INDIVIDUAL) is implied, and so is the parent of a sub-role such as
        V(COMPLIANCE_OFFICER.MONITOR_ROOMS).
      - A role is checked against the pod's own list before it is added.
    type: list
    elements: str
  add_roles:
    description: Roles that the account must have, whatever others it has. Cannot be used with C(roles).
    type: list
    elements: str
  remove_roles:
    description: Roles that the account must not have. A parent takes its sub-roles along. Cannot be used with C(roles).
    type: list
    elements: str
  features:
    description:
      - Feature entitlements, as name to true or false. Only those named are managed.
      - The names are checked against the pod's own list.
    type: dict
  apps:
    description: App entitlements. Only the apps and the flags named are managed.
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
    description: The name or ID of one of the pod's disclaimers. An empty string goes back to the pod's default.
    type: str
  delegates:
    description: The exact set of accounts that may act for this one, by username.
    type: list
    elements: str
  avatar:
    description:
      - The path of an image of less than 2 MB.
      - Pods give no way to compare pictures, so it is set only while the account has the stock picture.
    type: path
  barrier_groups:
    description:
      - The exact set of information barrier groups, by name or ID. Only groups that a policy uses can be named.
      - The account joins its new groups before it leaves the old ones, and before it joins any room.
        One that the task creates or enables, and then cannot put in its groups, is disabled again.
      - Leaving the last group lifts all restrictions, so it gives a warning and counts as gaining a privilege.
      - Only the admin portal can take a disabled account out of a group.
    type: list
    elements: str
    version_added: 1.1.0
  rooms:
    description:
      - Rooms to be in or out of. Only the rooms named are managed, and none is ever created.
      - A change that would leave a room without an owner, or empty, is refused. A profile only warns of it.
      - A room of more than 500 members gets one change every three seconds, as Symphony asks.
    type: list
    elements: dict
    version_added: 1.1.0
    suboptions:
      id:
        description: The room's ID, as the client shows it or URL-safe. Give this or C(name).
        type: str
      name:
        description:
          - The name of exactly one active room, letter case and spaces aside.
          - Finding it costs a request for each 100 rooms on the pod, once for the task.
        type: str
      member:
        description: Whether the account is in the room.
        type: bool
        default: true
      owner:
        description: Whether the account owns the room. If omitted, that is left alone.
        type: bool
  hand_over_to:
    description:
      - With C(state=absent), the username of an enabled account. Before the leaver is disabled, that account becomes
        an owner of the internal rooms that the leaver owns alone, or only with accounts that leave or step down in
        the same task. Group chats are left alone.
      - If that fails, the leaver is disabled all the same, and the task then fails and says what is left.
      - It does nothing for an account that is present or already disabled.
    type: str
    version_added: 1.1.0
  end_sessions:
    description:
      - With C(state=absent), also log the account out everywhere, once it is disabled.
      - If that fails, the account stays disabled, and the task fails.
    type: bool
    version_added: 1.1.0
  suspended:
    description:
      - Whether the account is shut out for a time. Suspending needs C(suspended_until) and C(suspension_reason).
      - V(false) lifts a suspension.
    type: bool
  suspended_until:
    description:
      - When the suspension ends, as an ISO 8601 time or a YAML date, in UTC unless it has a zone.
      - A window that is over is never applied and never a change.
    type: str
  suspension_reason:
    description: Why the account is suspended.
    type: str
"""

    # Annotated, because ansible-test takes every plain assignment here for a literal.
    ITEMS: str = _for_each_item(DOCUMENTATION)
