bugfixes:
  - A journal that is emptied during a run, as by the ``copytruncate`` of logrotate, no longer fills with NUL bytes, and a journal that begins with them no longer refuses the next run.
  - An existing journal keeps the permissions of its group, so that a log shipper can read it. Only the permissions of others are removed.
  - The error about a journal that is append-only, or that the user may not write, now gives advice that fits.
