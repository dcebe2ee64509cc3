---
ancestor: null
releases:
  1.0.0:
    changes:
      major_changes:
        - Add the playbooks ``podops.symphony.export`` and ``podops.symphony.check_pod``,
          and the sandbox pod.
      release_summary: The first release. It is tested against a simulator and Symphony's
        published API specification, not against a real pod.
    fragments:
      - 1.0.0.yml
    modules:
      - description: Keep bots' keys and SDK configs (part of the role symphony\_bots)
        name: symphony_bot_credentials
        namespace: ''
      - description: Write a Symphony pod's accounts to a YAML file
        name: symphony_export
        namespace: ''
      - description: Test whether a Symphony pod behaves as this collection assumes
        name: symphony_pod_check
        namespace: ''
      - description: Manage an account on a Symphony pod
        name: symphony_user
        namespace: ''
      - description: Read accounts on a Symphony pod
        name: symphony_user_info
        namespace: ''
      - description: Manage many accounts on a Symphony pod in one task
        name: symphony_users
        namespace: ''
    objects:
      role:
        - description: Manage Symphony bots, their keys and their SDK configs
          name: symphony_bots
          namespace: null
    plugins:
      filter:
        - description: Turn bots into accounts (part of the role symphony\_bots)
          name: symphony_bot_accounts
          namespace: null
      lookup:
        - description: Read a CSV or TSV file as a list of Symphony accounts
          name: symphony_roster
          namespace: null
    release_date: '2026-12-21'
