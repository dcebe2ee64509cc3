---
# For a plan that is meant to be large, and for the drift check.
people_limits: {}
symphony_bots_limits: {}
