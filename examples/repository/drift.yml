---
# scripts/check-drift runs this playbook as a dry run.
- name: Compare the pods with git
  ansible.builtin.import_playbook: site.yml

- name: Report drift
  hosts: symphony_pods
  gather_facts: false
  tasks:
    - name: Fail if the pod differs from git
      ansible.builtin.fail:
        msg: "These accounts have drifted: {{ drifted | map(attribute='username') | join(', ') }}"
      when: drifted | length > 0
      vars:
        drifted: "{{ people_result.users + symphony_bots_result.users }}"
