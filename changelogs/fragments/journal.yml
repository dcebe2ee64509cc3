bugfixes:
  - A journal that is emptied during a run, as by the ``copytruncate`` of logrotate, no longer fills with NUL bytes, and a journal that begins with them no longer refuses the next run.
  - An existing journal keeps the permissions of its group, so that a log shipper can read it. Only the permissions of others are removed.
  - The error about a journal that is append-only, or that the user may not write, now gives advice that fits.
  - The journal and the result no longer show a planned change as applied if it was never sent and the pod does not show it, such as the removal of a room's last owner.
  - A run that loses a race with another run no longer journals ``failed`` for a change that the pod shows.
  - An account that a run enables, and cannot take out of its old barrier group, is now disabled again. It used to stay enabled on both sides of the barrier. The same holds if the pod cannot be read to confirm the account's groups or its suspension.
