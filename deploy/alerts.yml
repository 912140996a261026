# Prometheus alert rules. They take each scrape job to be one cluster; see docs/observability.md.
groups:
  - name: conclave
    rules:
      - alert: ConclaveNodeDown
        expr: up == 0 and on (job, instance) last_over_time(conclave_build_info[1h])
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} does not answer scrapes"

      - alert: ConclaveNoMaster
        expr: sum by (job) (conclave_is_master) == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: No node is master, so definitions cannot change and analytics are not purged

      - alert: ConclaveMasterFlapping
        expr: max by (job) (delta(conclave_term[15m])) > 5
        labels: { severity: warning }
        annotations:
          summary: The master has changed more than five times in 15 minutes

      - alert: ConclaveStoreUnreachable
        expr: conclave_store_up == 0
        for: 30s
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} cannot reach the store, and refuses keys once its grace is over"

      - alert: ConclaveStoreSlow
        expr: histogram_quantile(0.99, sum by (job, instance, le) (rate(conclave_store_duration_seconds_bucket[5m]))) > 0.1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "One call in a hundred from {{ $labels.instance }} to the store takes over 100 ms"

      - alert: ConclaveRevisionBehind
        expr: conclave_applied_revision < on (job) group_left max by (job) (conclave_applied_revision)
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} serves older definitions than the other nodes"

      - alert: ConclaveServerErrors
        expr: >
          sum by (job, api) (rate(conclave_requests_total{status="5xx"}[5m]))
          / sum by (job, api) (rate(conclave_requests_total[5m])) > 0.05
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: "Over 5% of the answers of {{ $labels.api }} are server errors"

      - alert: ConclaveUpstreamDown
        expr: max by (job, api, target) (conclave_upstream_up) == 0
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: "No node finds {{ $labels.target }} of {{ $labels.api }} healthy"

      - alert: ConclaveEventLoopLag
        expr: histogram_quantile(0.9, rate(conclave_event_loop_lag_seconds_bucket[5m])) > 0.1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} is short of CPU"

      - alert: ConclaveSinkFailing
        expr: sum by (job, sink) (increase(conclave_analytics_sink_failures_total[2m])) > 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "Analytics are not reaching {{ $labels.sink }}"

      - alert: ConclaveAnalyticsBacklog
        expr: max by (job) (conclave_analytics_backlog_bytes / conclave_analytics_backlog_max_bytes) > 0.4
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: The analytics log is over halfway to dropping records

      - alert: ConclaveAnalyticsDropped
        expr: sum by (job) (increase(conclave_analytics_dropped_records_total[5m])) > 0
        labels: { severity: warning }
        annotations:
          summary: Analytics records were dropped before every sink had them

      - alert: ConclaveTotalsIncomplete
        expr: sum by (job) (increase(conclave_analytics_uncounted_records_total[5m])) > 0
        labels: { severity: critical }
        annotations:
          summary: Analytics records were dropped before they were in the totals

      - alert: ConclaveNoNodeServing
        expr: sum by (job) (conclave_is_serving) == 0 and count by (job) (conclave_is_serving) == count by (job) (conclave_build_info)
        for: 30s
        labels: { severity: critical }
        annotations:
          summary: Every node is drained, stopping or without definitions, so a load balancer has none to use

      - alert: ConclaveCertificateExpiring
        expr: max by (job) (conclave_certificates{status="expiring"}) > 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "A certificate nears its end; `conclave certificates list` names it"

      - alert: ConclaveCertificateExpired
        expr: min by (job, certificate, name) (conclave_certificate_expiry_timestamp_seconds) < time()
        labels: { severity: critical }
        annotations:
          summary: "The certificate for {{ $labels.name }} has expired"

      - alert: ConclaveCertificateMissing
        expr: min by (job) (conclave_certificates{status="pending"}) > 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "A host has no automatic certificate yet; `conclave doctor` says why"

      - alert: ConclaveDiscoveryFailing
        expr: max by (job, api) (conclave_discovery_failing) == 1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "The targets of {{ $labels.api }} cannot be looked up in DNS, and may be out of date"
