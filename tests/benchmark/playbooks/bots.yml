---
- name: The role
  hosts: localhost
  gather_facts: false
  tasks:
    - name: Manage the bots
      ansible.builtin.include_role:
        name: podops.symphony.symphony_bots
