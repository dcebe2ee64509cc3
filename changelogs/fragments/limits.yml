minor_changes:
  - symphony_users - new ``limits`` count changes by their effect on access. They are ``barriers``, ``granted``, ``revoked`` and ``sign_in``, and ``default`` sets every limit that is not named.
  - symphony_users - new option ``on_limit`` can hold back only the accounts that an exceeded limit counts.
  - Each journal line has the ``effects`` of its change, the ``reason`` for it, and the person's ``display_name`` and ``department``.
bugfixes:
  - The limit ``privileged`` now counts an account that is enabled again while it holds a role. It no longer takes a barrier group whose policies are all switched off for a restriction.
  - A change that turns out to be needed only during a run, as when a pod hides the barrier groups of a disabled account, is now held to the ``limits`` too.
