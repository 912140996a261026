name: Sample
proxy:
  listen_path: /sample/
  target_url: env://UPSTREAM_URL
  strip_listen_path: true
x-conclave: { shared: true }
