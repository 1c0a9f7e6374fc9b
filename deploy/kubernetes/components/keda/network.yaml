apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: lotwise-keda
  labels:
    app.kubernetes.io/name: lotwise-valkey
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: lotwise-valkey
  policyTypes: [Ingress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels:
              kubernetes.io/metadata.name: keda
      ports:
        - port: 6379
