# The base on a Redis that is run for you. The Secret `lotwise` has its URL as `redis-url`.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: lotwise

resources:
  - ../../base

# With KEDA and the Prometheus Operator, uncomment these and fill in keda-trigger.yaml.
# components:
#   - ../../components/keda
#   - ../../components/prometheus-operator

images:
  - name: lotwise
    newName: registry.example/lotwise # Where you pushed the image.
    newTag: 0.1.0

patches:
  - target: {labelSelector: app.kubernetes.io/name=lotwise-valkey}
    path: no-valkey.yaml
  - target: {kind: Deployment}
    path: redis-url.yaml
  - path: egress.yaml
  - target: {kind: ScaledObject}
    path: keda-trigger.yaml

labels:
  # By default, kube-prometheus-stack takes only the monitors and rules with its Helm release's name.
  - pairs:
      release: kube-prometheus-stack
