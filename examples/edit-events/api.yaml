kind: api
id: events
path: /events
upstream: http://127.0.0.1:3000
auth: none
plugins:
  - name: edit-events
    config: { drop_events: [debug], remove_fields: [cost] }
