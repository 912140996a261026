kind: api
name: Sample
shared: true
path: /sample
upstream: ${env.UPSTREAM_URL}
