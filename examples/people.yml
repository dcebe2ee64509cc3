---
- name: Manage a list of people
  hosts: localhost
  gather_facts: false
  tasks:
    - name: Manage everyone in the directory's export, and disable whoever is not in it
      podops.symphony.symphony_users:
        src: people.csv
        disable_unlisted:
          usernames: ["*"]
        strict: true
        limits: {default: 0, created: 10, updated: 10, disabled: 1}
