# Three nodes on one Redis, behind a load balancer. See docs/deployment.md.
x-node: &node
  build: .
  restart: unless-stopped
  # Longer than the delay and the drain of a stopping node together.
  stop_grace_period: 40s
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  environment:
    CONCLAVE_SECRET: ${CONCLAVE_SECRET:?put it in .env, as docs/deployment.md shows}
    CONCLAVE_PEPPERS: ${CONCLAVE_PEPPERS:?put it in .env, as docs/deployment.md shows}
    UPSTREAM_URL: http://upstream:3000
  depends_on:
    redis:
      condition: service_healthy

services:
  redis:
    image: redis:7-alpine
    command: [redis-server, --appendonly, "yes", --maxmemory-policy, noeviction]
    restart: unless-stopped
    volumes: ["redis:/data"]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 2s

  node1:
    <<: *node
    volumes: ["./deploy/cluster/node:/etc/conclave:ro", "node1:/var/lib/conclave"]
  node2:
    <<: *node
    volumes: ["./deploy/cluster/node:/etc/conclave:ro", "node2:/var/lib/conclave"]
  node3:
    <<: *node
    volumes: ["./deploy/cluster/node:/etc/conclave:ro", "node3:/var/lib/conclave"]

  balancer:
    image: haproxy:lts-alpine
    restart: unless-stopped
    volumes: ["./deploy/cluster/haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro"]
    ports: ["8080:8080", "127.0.0.1:9696:9696"]
    networks:
      default:
        # The nodes' trusted_proxies has this address.
        ipv4_address: 172.28.0.200
    # The image's health check passes once a node can serve traffic.
    depends_on:
      node1: { condition: service_healthy }
      node2: { condition: service_healthy }
      node3: { condition: service_healthy }

  upstream:
    image: node:24-alpine
    command: [node, /upstream.mjs]
    init: true
    user: node
    restart: unless-stopped
    volumes: ["./deploy/cluster/upstream.mjs:/upstream.mjs:ro"]

networks:
  default:
    ipam:
      config:
        - subnet: 172.28.0.0/24

volumes:
  redis:
  node1:
  node2:
  node3:
