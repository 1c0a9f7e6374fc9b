# Nothing goes in or out but DNS, and what the other policies allow.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: lotwise
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/part-of: lotwise
  policyTypes: [Ingress, Egress]
  egress:
    - ports:
        - {port: 53, protocol: UDP}
        - {port: 53, protocol: TCP}
---
# Callers, or their ingress controller, are in namespaces labelled lotwise-access=true.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: lotwise-callers
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: lotwise-api
  policyTypes: [Ingress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels:
              lotwise-access: "true"
      ports:
        - port: 8000
---
# Prometheus is in a namespace labelled lotwise-monitoring=true.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: lotwise-metrics
spec:
  podSelector:
    matchExpressions:
      - {key: app.kubernetes.io/name, operator: In, values: [lotwise-api, lotwise-worker]}
  policyTypes: [Ingress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels:
              lotwise-monitoring: "true"
      ports:
        - port: 8000
        - port: 9100
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: lotwise-to-redis
spec:
  podSelector:
    matchExpressions:
      - {key: app.kubernetes.io/name, operator: In, values: [lotwise-api, lotwise-worker]}
  policyTypes: [Egress]
  egress:
    - to:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: lotwise-valkey
      ports:
        - port: 6379
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: lotwise-valkey
  labels:
    app.kubernetes.io/name: lotwise-valkey
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: lotwise-valkey
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchExpressions:
              - {key: app.kubernetes.io/name, operator: In, values: [lotwise-api, lotwise-worker]}
      ports:
        - port: 6379
