# Narrow this to your Redis, with its own port and a `to` with its `ipBlock`.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: lotwise-to-redis
spec:
  egress:
    - ports:
        - port: 6379
        - port: 6380
