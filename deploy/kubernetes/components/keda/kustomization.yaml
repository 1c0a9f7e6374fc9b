# Scales the workers with the queue, from none. KEDA is expected in the namespace `keda`.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component

resources:
  - scaling.yaml
  - network.yaml

patches:
  # Or each `kubectl apply` would undo the autoscaler's choice.
  - target: {kind: Deployment, name: lotwise-worker}
    patch: |-
      - {op: remove, path: /spec/replicas}
