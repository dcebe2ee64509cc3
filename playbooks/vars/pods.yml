---
# The modules themselves read the symphony_connection of a host in symphony_pods.
symphony_connection_defaults: "{{ {} if 'symphony_pods' in group_names else symphony_connection | default({}) }}"

# Each playbook sets symphony_file_variable to the name of the variable in which the user names its file.
symphony_file_asked: "{{ lookup('ansible.builtin.vars', symphony_file_variable, default=symphony_file_default) }}"
symphony_files_asked: >-
  {{ ansible_play_hosts_all | map('extract', hostvars, symphony_file_variable)
     | map('default', symphony_file_default) | list }}

# Pods that would share a file get one each, so review.csv becomes review-prod.csv.
symphony_file_is_shared: "{{ symphony_files_asked | select('eq', symphony_file_asked) | list | length > 1 }}"
symphony_file_of_pod: "{{ symphony_file_asked | splitext | join('-' ~ inventory_hostname | replace('/', '-')) }}"
# A module runs in the playbook's folder, but realpath runs in the user's.
symphony_file: >-
  {{ (symphony_file_of_pod if symphony_file_is_shared else symphony_file_asked) | expanduser | realpath }}
