minor_changes:
  - A host in the inventory group ``symphony_pods`` stands for a pod, and has its login in the variable ``symphony_connection``. One play then manages all pods. Such a host never takes its login from the environment.
  - The playbooks ``export``, ``review`` and ``check_pod`` run on ``symphony_pods`` if the inventory has that group, and honour ``--limit``. If a run covers several pods, each pod gets its own file.
security_fixes:
  - >-
    ``SYMPHONY_APPROVED_PLAN`` and ``SYMPHONY_JOURNAL`` were ignored by a task that ran under ``become`` or on another host,
    so that task could write without approval. They now hold under ``become``, and a task on another host refuses to write.
  - A relative ``journal`` or ``approved_plan`` named another file in each imported playbook's folder. It now starts at the folder of the first playbook on the command line, and so does the ``src`` of ``symphony_report``.
  - symphony_pod_check - with ``create_test_accounts``, the check ignored a journal and an approved plan. It now refuses to run while either is set.
