# The base on a Redis that is run for you. The Secret `lotwise` has its URL as `redis-url`.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: lotwise

resources:
  - ../../base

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
