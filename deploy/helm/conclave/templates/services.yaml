apiVersion: v1
kind: Service
metadata:
  name: {{ include "conclave.name" . }}
  labels: {{- include "conclave.labels" . | nindent 4 }}
    app.kubernetes.io/component: traffic
  {{- with .Values.service.annotations }}
  annotations: {{- toYaml . | nindent 4 }}
  {{- end }}
spec:
  type: {{ .Values.service.type }}
  {{- with .Values.service.loadBalancerSourceRanges }}
  loadBalancerSourceRanges: {{- toYaml . | nindent 4 }}
  {{- end }}
  {{- with .Values.service.externalTrafficPolicy }}
  {{- if eq $.Values.service.type "ClusterIP" }}{{ fail "service.externalTrafficPolicy needs the service.type LoadBalancer or NodePort" }}{{ end }}
  externalTrafficPolicy: {{ . }}
  {{- end }}
  selector: {{- include "conclave.selector" . | nindent 4 }}
  ports:
    - name: traffic
      port: {{ int .Values.service.port }}
      targetPort: traffic
    {{- if include "conclave.redirects" . }}
    - name: http
      port: 80
      targetPort: traffic
    {{- end }}
---
apiVersion: v1
kind: Service
metadata:
  name: {{ include "conclave.name" . }}-admin
  labels: {{- include "conclave.labels" . | nindent 4 }}
    app.kubernetes.io/component: admin
spec:
  type: ClusterIP
  selector: {{- include "conclave.selector" . | nindent 4 }}
  ports:
    - name: admin
      port: {{ int .Values.config.control_api_port }}
      targetPort: admin
