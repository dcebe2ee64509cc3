---
# ansible-playbook podops.symphony.export -e symphony_export_dest=accounts.yml
- name: Export a pod's accounts
  hosts: localhost
  gather_facts: false
  module_defaults:
    group/podops.symphony.pod: "{{ symphony_connection | default({}) }}"
  tasks:
    - name: Write the accounts as YAML
      podops.symphony.symphony_export:
        # The module runs in this playbook's folder. realpath runs in the user's.
        dest: "{{ symphony_export_dest | default('accounts.yml') | expanduser | realpath }}"
        force: "{{ symphony_export_force | default(omit) }}"
        include: "{{ symphony_export_include | default(omit) }}"
        account_type: "{{ symphony_export_account_type | default(omit) }}"
        status: "{{ symphony_export_status | default(omit) }}"
      register: symphony_export

    - name: Say where they are
      ansible.builtin.debug:
        msg: >-
          {{ symphony_export.exported }} accounts {{ 'would be' if ansible_check_mode else 'are' }}
          in {{ symphony_export.dest }}
