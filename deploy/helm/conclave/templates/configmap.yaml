apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "conclave.name" . }}
  labels: {{- include "conclave.labels" . | nindent 4 }}
data:
  conclave.json: | {{- include "conclave.config" . | nindent 4 }}
