---
# On a real pod, these are made in the admin portal or a client. List those that data/ names.
apps: [price-alerts]
disclaimers: [{name: Company default, default: true}, Sales and trading]
barrier_groups: [Markets, Advisory]
rooms: [Morning call]
