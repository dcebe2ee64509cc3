---
- name: An unattended run with every guard
  hosts: localhost
  gather_facts: false
  tasks:
    - name: Manage the accounts
      podops.symphony.symphony_users:
        src: "{{ roster }}"
        links: "{{ links }}"
        profiles: "{{ profiles }}"
        disable_unlisted:
          usernames: ["*"]
          max: 50
        strict: true
        limits:
          default: 0
          created: 50
          disabled: 50
          updated: 50
          barriers: 50
          granted: 50
          revoked: 50
