minor_changes:
  - The modules use Python's ordinary imports. They no longer start a child process or replace the importer.
