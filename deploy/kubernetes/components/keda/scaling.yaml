apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: lotwise-worker
spec:
  scaleTargetRef:
    name: lotwise-worker
  minReplicaCount: 0
  maxReplicaCount: 8
  pollingInterval: 5
  cooldownPeriod: 300
  triggers:
    - type: redis
      authenticationRef:
        name: lotwise-redis
      metadata:
        address: lotwise-valkey.lotwise.svc:6379 # KEDA connects from its own namespace.
        listName: lotwise:pending
        # A job is split into only as many chunks as there are worker processes. So this target is
        # below a worker's two: the fleet then grows for as long as a job can keep it all busy.
        listLength: "1"
        activationListLength: "0"
---
apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata:
  name: lotwise-redis
spec:
  secretTargetRef:
    - {parameter: password, name: lotwise, key: redis-password}
    # For a managed Redis. KEDA reads a key that the Secret lacks as empty, and goes without.
    - {parameter: username, name: lotwise, key: redis-username}
    - {parameter: ca, name: lotwise, key: redis-ca.crt}
