minor_changes:
  - sandbox - ``--seed FILE`` gives the sandbox your own apps, disclaimers, barrier groups, rooms and features.
  - sandbox - repeat ``--port`` to start several pods. ``--key FILE`` keeps the provisioner's key at a path that an inventory can name.
