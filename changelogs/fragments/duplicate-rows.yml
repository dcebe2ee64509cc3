bugfixes:
  - symphony_users - with ``on_invalid=skip``, two rows for one person no longer turn ``disable_unlisted`` off for
    everybody else.
  - symphony_users - rows that agree that a person has left now disable the account. They used to be refused as
    duplicates.
minor_changes:
  - symphony_users - warn of each enabled account that is not in the list and that only ``exclude_roles`` spares.
