---
# ansible-playbook podops.symphony.check_pod
- name: Check a pod
  hosts: "{{ 'symphony_pods' if 'symphony_pods' in groups else 'localhost' }}"
  connection: local
  gather_facts: false
  module_defaults:
    group/podops.symphony.pod: "{{ symphony_connection_defaults }}"
  vars_files:
    - ../roles/symphony_bots/vars/main.yml
    - vars/pods.yml
  vars:
    symphony_file_variable: symphony_check_report_dest
    symphony_file_default: ""
    symphony_bots_custom_bundles: {}
    symphony_check_create_test_accounts: false
  tasks:
    - name: Say what will be left behind
      ansible.builtin.debug:
        msg: >-
          This creates up to eight accounts named podops-check-*, and gives one of them SUPER_ADMINISTRATOR for
          a moment. Pods cannot delete accounts, so they stay for good, disabled. Stop now if that is not wanted.
      when: symphony_check_create_test_accounts | bool and not ansible_check_mode

    - name: Wait before creating test accounts
      ansible.builtin.pause:
        seconds: "{{ symphony_check_pause | default(10) }}"
      when: symphony_check_create_test_accounts | bool and not ansible_check_mode

    - name: Check, and report whatever happens
      block:
        - name: Run the checks
          podops.symphony.symphony_pod_check:
            bundles: "{{ symphony_bots_all_bundles }}"
            create_test_accounts: "{{ symphony_check_create_test_accounts }}"
            email_domain: "{{ symphony_check_email_domain | default(omit) }}"
            test_barrier_groups: "{{ symphony_check_barrier_groups | default(omit) }}"
            test_room: "{{ symphony_check_room | default(omit) }}"
          register: symphony_check

      always:
        - name: Show the report
          ansible.builtin.debug:
            msg: "{{ symphony_check.report }}"
          when: symphony_check.report is defined

        - name: Save the report
          ansible.builtin.copy:
            content: "{{ symphony_check.report | join('\n') }}\n"
            dest: "{{ symphony_file }}"
            mode: "0644"
          when: symphony_check.report is defined and symphony_check_report_dest is defined
