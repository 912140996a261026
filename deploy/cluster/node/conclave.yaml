# The same on every node. The secret and the pepper come from the environment.
listen_port: 8080
control_api_port: 9696
storage: { type: redis, host: redis }
trusted_proxies: [172.28.0.200]
# Time for the balancer to see that a stopping node is no longer ready.
graceful_shutdown_delay_seconds: 2
