{{/* Short enough for "-admin" to fit in the 63 characters of a Service's name. */}}
{{- define "conclave.name" -}}
{{- ternary .Release.Name (printf "%s-conclave" .Release.Name) (contains "conclave" .Release.Name) | trunc 57 | trimSuffix "-" -}}
{{- end -}}

{{- define "conclave.selector" -}}
app.kubernetes.io/name: conclave
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end -}}

{{- define "conclave.labels" -}}
{{ include "conclave.selector" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
helm.sh/chart: {{ .Chart.Name }}-{{ .Chart.Version }}
{{- end -}}

{{- define "conclave.usesTls" -}}
{{- if get (.Values.config.http_server_options | default dict) "use_ssl" }}true{{ end -}}
{{- end -}}

{{/* The certificate authority calls on port 80. A node's TLS port takes plain HTTP too, so that port leads there as well. */}}
{{- define "conclave.redirects" -}}
{{- if and (include "conclave.usesTls" .) (hasKey .Values.config "acme") (ne (int .Values.service.port) 80) }}true{{ end -}}
{{- end -}}

{{/* Takes the root and a path. */}}
{{- define "conclave.httpGet" -}}
{{- $root := first . -}}
httpGet:
  path: {{ last . | quote }}
  port: traffic
  scheme: {{ if include "conclave.usesTls" $root }}HTTPS{{ else }}HTTP{{ end }}
{{- end -}}

{{/* The config as JSON. Fails on one that would split the cluster, open the admin API, or show a secret. */}}
{{- define "conclave.config" -}}
{{- $config := deepCopy .Values.config -}}
{{- if include "conclave.redirects" . -}}
{{- $_ := merge $config.http_server_options (dict "http_port" 0 "https_port" .Values.service.port) -}}
{{- end -}}
{{- $storage := $config.storage | default dict -}}
{{- if or (eq (toString $storage.type) "embedded") (not (or $storage.host $storage.addrs $storage.hosts)) -}}
{{- fail "config.storage must name a Redis, by host or addrs: on the embedded store each pod would be a cluster of its own" -}}
{{- end -}}
{{- $ports := list (int $config.listen_port) (int $config.control_api_port) -}}
{{- if or (has 0 $ports) (eq (first $ports) (last $ports)) -}}
{{- fail "config.listen_port and config.control_api_port must be two different ports, or the Service for traffic would lead to the admin API" -}}
{{- end -}}
{{- $secrets := dict "secret" $config.secret "peppers" $config.peppers "secrets" (values ($config.secrets | default dict)) -}}
{{- range $at, $store := dict "storage" $storage "cluster.storage" (get ($config.cluster | default dict) "storage" | default dict) -}}
{{- range list "password" "sentinel_password" }}{{ $_ := set $secrets (printf "%s.%s" $at .) (get $store .) }}{{ end -}}
{{- end -}}
{{- $_ := set $secrets "acme.eab_hmac_key" (get ($config.acme | default dict) "eab_hmac_key") -}}
{{- $webhooks := list -}}
{{- range get ($config.events | default dict) "webhooks" | default list }}{{ $webhooks = append $webhooks .secret }}{{ end -}}
{{- range $name, $value := set $secrets "events.webhooks" $webhooks -}}
{{- range ternary $value (list $value) (kindIs "slice" $value) -}}
{{- if and . (not (regexMatch "^(env|file|secrets)://" (toString .))) -}}
{{- fail (printf "config.%s would put a secret in a ConfigMap: use existingSecret, or a reference such as env://NAME" $name) -}}
{{- end -}}
{{- end -}}
{{- end -}}
{{- if contains "PRIVATE KEY" (toJson $config) -}}
{{- fail "config would put a private key in a ConfigMap: mount it with volumes, and name its file" -}}
{{- end -}}
{{- toPrettyJson $config -}}
{{- end -}}
