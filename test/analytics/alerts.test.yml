rule_files: [../../deploy/alerts.yml]
evaluation_interval: 1m
tests:
  - interval: 1m
    input_series:
      - { series: 'conclave_is_master{job="c", instance="a"}', values: 1 1 0x10 }
      - { series: 'conclave_is_master{job="c", instance="b"}', values: 0x12 }
      - { series: 'conclave_is_serving{job="drained", instance="a"}', values: 1 1 0x10 }
      - { series: 'conclave_build_info{job="drained", instance="a"}', values: 1x12 }
      # The second node is of the first release, which has no such metric.
      - { series: 'conclave_is_serving{job="mixed", instance="a"}', values: 0x12 }
      - { series: 'conclave_build_info{job="mixed", instance="a"}', values: 1x12 }
      - { series: 'conclave_build_info{job="mixed", instance="b"}', values: 1x12 }
      - { series: 'conclave_applied_revision{job="c", instance="a"}', values: 4 5x11 }
      - { series: 'conclave_applied_revision{job="c", instance="b"}', values: 4x12 }
      - { series: 'conclave_requests_total{job="c", api="shop", status="2xx"}', values: 0+90x12 }
      - { series: 'conclave_requests_total{job="c", api="shop", status="5xx"}', values: 0+10x12 }
      - { series: 'conclave_requests_total{job="c", api="fine", status="2xx"}', values: 0+99x12 }
      - { series: 'conclave_requests_total{job="c", api="fine", status="5xx"}', values: 0+1x12 }
    promql_expr_test:
      - expr: count(ALERTS{alertstate="firing"})
        eval_time: 1m
        exp_samples: []
      - expr: count by (alertname, api, instance) (ALERTS{alertstate="firing"})
        eval_time: 10m
        exp_samples:
          - { labels: '{alertname="ConclaveNoMaster"}', value: 1 }
          - { labels: '{alertname="ConclaveNoNodeServing"}', value: 1 }
          - { labels: '{alertname="ConclaveRevisionBehind", instance="b"}', value: 1 }
          - { labels: '{alertname="ConclaveServerErrors", api="shop"}', value: 1 }
  - interval: 1m
    input_series:
      - { series: 'conclave_certificates{job="c", instance="a", status="expiring"}', values: 0 0 1x20 }
      - { series: 'conclave_certificates{job="c", instance="a", status="pending"}', values: 1x22 }
      - {
          series: 'conclave_certificate_expiry_timestamp_seconds{job="c", certificate="1", name="old"}',
          values: 600x22,
        }
      - {
          series: 'conclave_certificate_expiry_timestamp_seconds{job="c", certificate="2", name="new"}',
          values: 9000x22,
        }
    promql_expr_test:
      - expr: count(ALERTS{alertstate="firing"})
        eval_time: 5m
        exp_samples: []
      - expr: count by (alertname, name) (ALERTS{alertstate="firing"})
        eval_time: 20m
        exp_samples:
          - { labels: '{alertname="ConclaveCertificateExpiring"}', value: 1 }
          - { labels: '{alertname="ConclaveCertificateExpired", name="old"}', value: 1 }
          - { labels: '{alertname="ConclaveCertificateMissing"}', value: 1 }
