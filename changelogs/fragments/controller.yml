minor_changes:
  - symphony_users - a task that changes something prints its one-line summary.
  - symphony_users - warn when the decrypted content of ``src`` is written to a file, as it is with ``async``, with ``ANSIBLE_KEEP_REMOTE_FILES`` and without pipelining.
bugfixes:
  - symphony_users - a vault-encrypted ``src`` no longer turns pipelining on if you have turned it off.
