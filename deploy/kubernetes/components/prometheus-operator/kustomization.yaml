# Monitors and alerts for the Prometheus Operator, and the dashboard for Grafana's sidecar.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component

resources:
  - monitors.yaml
  - alerts.yaml
  - ../../../monitoring/dashboard
