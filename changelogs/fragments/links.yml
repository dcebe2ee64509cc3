minor_changes:
  - symphony_users - add the option ``links``, a file that links each person's ``source_id`` to their account. A person
    then keeps their account when their username or email changes, and a namesake never inherits it.
  - symphony_user, symphony_users - warn if a leaver's username is unknown and an enabled account has the leaver's
    email. With ``strict``, that is a problem.
