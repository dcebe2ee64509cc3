minor_changes:
  - symphony_users, symphony_user_info, symphony_export, symphony_review - features and disclaimers are read from the pod's lists of holders when that takes fewer requests than reading each account. A sample of accounts, and every account that is about to change, is still read by itself. If one disagrees with the lists, the task reads every account and warns.
  - symphony_pod_check - the trial reports how the pod's lists of holders behave. For that, a test account holds one of the pod's disclaimers for a moment.
