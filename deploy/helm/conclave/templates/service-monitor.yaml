{{- $monitor := .Values.serviceMonitor -}}
{{- if $monitor.enabled }}
{{- if .Values.config.control_api_hostname }}{{ fail "config.control_api_hostname would keep Prometheus, which calls each pod by its address, from the metrics" }}{{ end }}
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: {{ include "conclave.name" . }}
  labels: {{- merge (include "conclave.labels" . | fromYaml) $monitor.labels | toYaml | nindent 4 }}
spec:
  selector:
    matchLabels: {{- include "conclave.selector" . | nindent 6 }}
      app.kubernetes.io/component: admin
  endpoints:
    - port: admin
      path: /tyk/metrics
      scheme: {{ if include "conclave.usesTls" . }}https{{ else }}http{{ end }}
      interval: {{ $monitor.interval | quote }}
      authorization:
        credentials:
          name: {{ required "serviceMonitor.tokenSecret.name must name a Secret that holds a viewer's token" $monitor.tokenSecret.name | quote }}
          key: {{ $monitor.tokenSecret.key | quote }}
      {{- with $monitor.tlsConfig }}
      tlsConfig: {{- toYaml . | nindent 8 }}
      {{- end }}
{{- end }}
