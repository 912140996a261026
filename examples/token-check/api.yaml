kind: api
id: reports
path: /reports
shared: true
upstream: http://127.0.0.1:3000
auth: plugin
plugins:
  - name: token-check
    config: { url: "http://127.0.0.1:3000/tokens/check" }
---
kind: plan
id: basic
shared: true
rate_limit: 5/min
