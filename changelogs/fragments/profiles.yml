minor_changes:
  - symphony_users - a profile with ``fallback`` is for the accounts that no profile with a ``match`` has matched.
  - symphony_users - a profile can match ``member_of``, a new account option that lists a person's directory groups.
  - symphony_users - new option ``exclusive_roles`` removes the roles that neither a profile nor the account's own options give.
  - There are new warnings for an account that would be created or enabled in no barrier group, or be on both sides of a barrier, and for a profile that matches only because a cell is empty.
bugfixes:
  - symphony_users - a profile now matches text that equals its pattern, such as ``[UK] Deals``, and ignores differences in spacing and Unicode form. An account that such a profile missed before now gets its access.
