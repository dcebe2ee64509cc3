---
- name: One task for a file
  hosts: localhost
  gather_facts: false
  tasks:
    - name: Manage the accounts
      podops.symphony.symphony_users:
        src: "{{ roster }}"
        disable_unlisted: "{{ unlisted | default(omit) }}"
        links: "{{ links | default(omit) }}"
        profiles: "{{ profiles | default(omit) }}"
        concurrency: "{{ at_once | default(omit) }}"
