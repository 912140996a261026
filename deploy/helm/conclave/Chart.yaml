apiVersion: v2
name: conclave
description: An API gateway that runs as a cluster
type: application
version: 0.1.0
appVersion: 0.1.0
kubeVersion: ">=1.27.0-0"
