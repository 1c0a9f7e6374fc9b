# The base, scaled by KEDA and watched by the Prometheus Operator.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: lotwise

resources:
  - ../../base

components:
  - ../../components/keda
  - ../../components/prometheus-operator

images:
  - name: lotwise
    newName: registry.example/lotwise # Where you pushed the image.
    newTag: 0.1.0

labels:
  # By default, kube-prometheus-stack takes only the monitors and rules with its Helm release's name.
  - pairs:
      release: kube-prometheus-stack
