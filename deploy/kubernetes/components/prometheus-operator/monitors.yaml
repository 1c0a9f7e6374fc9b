# `jobLabel` names the jobs lotwise-api and lotwise-worker, as the alerts and the dashboard expect.
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: lotwise-api
spec:
  jobLabel: app.kubernetes.io/name
  selector:
    matchLabels:
      app.kubernetes.io/name: lotwise-api
  endpoints:
    - {port: http, path: /metrics, interval: 15s}
---
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: lotwise-worker
spec:
  jobLabel: app.kubernetes.io/name
  selector:
    matchLabels:
      app.kubernetes.io/name: lotwise-worker
  podMetricsEndpoints:
    - {port: metrics, path: /metrics, interval: 15s}
