---
# ansible-playbook podops.symphony.export -e symphony_export_dest=accounts.yml
- name: Export a pod's accounts
  hosts: "{{ 'symphony_pods' if 'symphony_pods' in groups else 'localhost' }}"
  connection: local
  gather_facts: false
  module_defaults:
    group/podops.symphony.pod: "{{ symphony_connection_defaults }}"
  vars_files:
    - vars/pods.yml
  vars:
    symphony_file_variable: symphony_export_dest
    symphony_file_default: accounts.yml
  tasks:
    - name: Write the accounts as YAML
      podops.symphony.symphony_export:
        dest: "{{ symphony_file }}"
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
