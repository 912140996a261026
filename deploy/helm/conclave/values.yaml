# See docs/kubernetes.md.
image:
  # Required: where you have pushed the image that the Dockerfile builds.
  repository: ""
  # The chart's appVersion by default.
  tag: ""
  # In place of the tag.
  digest: ""
  pullPolicy: IfNotPresent
  pullSecrets: []

replicas: 3

# Required: a Secret with the key CONCLAVE_SECRET. Its optional keys are CONCLAVE_SECRET_1, CONCLAVE_SECRET_2,
# CONCLAVE_PEPPERS, CONCLAVE_STORAGE_PASSWORD and CONCLAVE_STORAGE_SENTINEL_PASSWORD.
existingSecret: ""

# The nodes' config, with any setting of docs/configuration.md, in lower case. It goes into a ConfigMap, so write secrets as references.
config:
  listen_port: 8080
  control_api_port: 9696
  # Required: host, or addrs.
  storage:
    type: redis
  # How long a stopping pod still accepts connections, while Services and load balancers take it out.
  graceful_shutdown_delay_seconds: 10
  graceful_shutdown_timeout_duration: 30

service:
  type: ClusterIP
  port: 80
  annotations: {}
  # Local keeps the client's address, with the types LoadBalancer and NodePort.
  externalTrafficPolicy: ""
  loadBalancerSourceRanges: []

podDisruptionBudget:
  enabled: true
  maxUnavailable: 1

# Needs the Prometheus Operator.
serviceMonitor:
  enabled: false
  interval: 30s
  labels: {}
  # Required: the Secret that holds a viewer's token.
  tokenSecret:
    name: ""
    key: token
  # For nodes that speak TLS.
  tlsConfig: {}

resources:
  requests:
    cpu: 250m
    memory: 256Mi

# These are added to the pod as they are written.
env: []
envFrom: []
volumes: []
volumeMounts: []
podAnnotations: {}
podLabels: {}
nodeSelector: {}
tolerations: []
affinity: {}
serviceAccountName: ""
priorityClassName: ""
