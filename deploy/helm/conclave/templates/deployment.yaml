{{- $config := .Values.config -}}
{{- $secret := required "existingSecret must name a Secret that has the key CONCLAVE_SECRET" .Values.existingSecret -}}
{{- $image := required "image.repository must say where you have pushed the image" .Values.image.repository -}}
{{- if regexMatch "[:@][^/]*$" $image }}{{ fail "image.repository takes no tag or digest: give image.tag or image.digest" }}{{ end -}}
{{- $version := ternary (printf "@%s" .Values.image.digest) (printf ":%s" (.Values.image.tag | default .Chart.AppVersion)) (not (empty .Values.image.digest)) -}}
{{- $alive := printf "/%s" ($config.health_check_endpoint_name | default "hello" | trimPrefix "/") -}}
{{- $serving := printf "/%s?for=traffic" ($config.readiness_check_endpoint_name | default "ready" | trimPrefix "/") -}}
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ include "conclave.name" . }}
  labels: {{- include "conclave.labels" . | nindent 4 }}
spec:
  replicas: {{ .Values.replicas }}
  selector:
    matchLabels: {{- include "conclave.selector" . | nindent 6 }}
  # A node may serve for a moment before it finds that its secret or pepper is wrong, and exits.
  minReadySeconds: 10
  strategy:
    type: RollingUpdate
    rollingUpdate:
      # One at a time, and no pod stops before its successor serves.
      maxSurge: 1
      maxUnavailable: 0
  template:
    metadata:
      labels: {{- merge (include "conclave.labels" . | fromYaml) .Values.podLabels | toYaml | nindent 8 }}
      annotations:
        # A node reads its config once, so a change must replace the pods.
        checksum/config: {{ include "conclave.config" . | sha256sum | quote }}
        {{- with .Values.podAnnotations }}{{ toYaml . | nindent 8 }}{{ end }}
    spec:
      # A node drains on SIGTERM, so there is no preStop hook. This covers the delay, the running requests and the last flush.
      terminationGracePeriodSeconds: {{ addf ($config.graceful_shutdown_delay_seconds | default 0) ($config.graceful_shutdown_timeout_duration | default 30) 20 | ceil | int }}
      # A Service named conclave would add variables such as CONCLAVE_PORT, which a node takes for settings.
      enableServiceLinks: false
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        runAsGroup: 1000
        fsGroup: 1000
        seccompProfile:
          type: RuntimeDefault
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {{- include "conclave.selector" . | nindent 14 }}
      {{- range $name, $value := dict "imagePullSecrets" .Values.image.pullSecrets "nodeSelector" .Values.nodeSelector "tolerations" .Values.tolerations "affinity" .Values.affinity "serviceAccountName" .Values.serviceAccountName "priorityClassName" .Values.priorityClassName }}
      {{- with $value }}
      {{ $name }}: {{- toYaml . | nindent 8 }}
      {{- end }}
      {{- end }}
      containers:
        - name: conclave
          image: {{ print $image $version | quote }}
          imagePullPolicy: {{ .Values.image.pullPolicy }}
          args: [start, --conf, /etc/conclave/conclave.json]
          # Beside the config, `kubectl exec … -- conclave status` needs no flags.
          workingDir: /etc/conclave
          ports:
            - name: traffic
              containerPort: {{ int $config.listen_port }}
            - name: admin
              containerPort: {{ int $config.control_api_port }}
          env:
            - name: CONCLAVE_CLUSTER_ADVERTISE
              valueFrom:
                fieldRef:
                  fieldPath: status.podIP
            - name: CONCLAVE_DATA_PATH
              value: /var/lib/conclave
            {{- range list "SECRET" "SECRET_1" "SECRET_2" "PEPPERS" "STORAGE_PASSWORD" "STORAGE_SENTINEL_PASSWORD" }}
            - name: CONCLAVE_{{ . }}
              valueFrom:
                secretKeyRef:
                  name: {{ $secret | quote }}
                  key: CONCLAVE_{{ . }}
                  optional: {{ ne . "SECRET" }}
            {{- end }}
            {{- with .Values.env }}{{ toYaml . | nindent 12 }}{{ end }}
          {{- with .Values.envFrom }}
          envFrom: {{- toYaml . | nindent 12 }}
          {{- end }}
          startupProbe: {{- include "conclave.httpGet" (list . $alive) | nindent 12 }}
            periodSeconds: 1
            timeoutSeconds: 3
            failureThreshold: 120
          # A busy node is slow to respond, and a restart would only add to the load of the others.
          livenessProbe: {{- include "conclave.httpGet" (list . $alive) | nindent 12 }}
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          # It passes without Redis, whose outage would otherwise empty the Service.
          readinessProbe: {{- include "conclave.httpGet" (list . $serving) | nindent 12 }}
            periodSeconds: 2
            timeoutSeconds: 3
            failureThreshold: 2
          resources: {{- toYaml .Values.resources | nindent 12 }}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: config
              mountPath: /etc/conclave
              readOnly: true
            - name: data
              mountPath: /var/lib/conclave
            - name: tmp
              mountPath: /tmp
            {{- with .Values.volumeMounts }}{{ toYaml . | nindent 12 }}{{ end }}
      volumes:
        - name: config
          configMap:
            name: {{ include "conclave.name" . }}
        # Holds the snapshot, from which a restarted container serves while Redis is down.
        - name: data
          emptyDir: {}
        - name: tmp
          emptyDir: {}
        {{- with .Values.volumes }}{{ toYaml . | nindent 8 }}{{ end }}
