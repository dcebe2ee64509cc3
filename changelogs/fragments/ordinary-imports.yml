minor_changes:
  - The modules use Python's ordinary imports. They no longer start a child process or replace the importer. A loop over ``symphony_user`` is slower for it, and a dry run that creates very many accounts needs more memory.
