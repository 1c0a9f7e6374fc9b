apiVersion: v1
kind: Namespace
metadata:
  name: lotwise
  labels:
    pod-security.kubernetes.io/enforce: restricted
