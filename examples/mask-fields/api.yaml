kind: api
id: customers
path: /customers
shared: true
upstream: http://127.0.0.1:3000
plugins:
  - name: mask-fields
    config: { fields: [card, phone], unless_scope: "pii:read" }
