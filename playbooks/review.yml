---
# ansible-playbook podops.symphony.review -e symphony_review_dest=review.csv
- name: Write an access review
  hosts: "{{ 'symphony_pods' if 'symphony_pods' in groups else 'localhost' }}"
  connection: local
  gather_facts: false
  module_defaults:
    group/podops.symphony.pod: "{{ symphony_connection_defaults }}"
  vars_files:
    - vars/pods.yml
  vars:
    symphony_file_variable: symphony_review_dest
    symphony_file_default: review.csv
  tasks:
    - name: Write the accounts as CSV
      podops.symphony.symphony_review:
        dest: "{{ symphony_file }}"
        force: "{{ symphony_review_force | default(omit) }}"
        include: "{{ symphony_review_include | default(omit) }}"
        account_type: "{{ symphony_review_account_type | default(omit) }}"
        status: "{{ symphony_review_status | default(omit) }}"
        delimiter: "{{ symphony_review_delimiter | default(omit) }}"
      register: symphony_review

    - name: Say where they are
      ansible.builtin.debug:
        msg: >-
          {{ symphony_review.accounts }} accounts {{ 'would be' if ansible_check_mode else 'are' }}
          in {{ symphony_review.dest }}
