# The node's config needs the sender's secret: secrets: { WEBHOOK_SECRET: whsec_… }
kind: api
id: webhooks
path: /webhooks
upstream: http://127.0.0.1:3000
auth: none
size_limit: 1MB
plugins:
  - { name: verify-webhook, secrets: [WEBHOOK_SECRET] }
