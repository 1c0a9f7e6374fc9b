# The whole service, with no custom resources. It needs the Secret `lotwise`: see docs/operations.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: lotwise

labels:
  - pairs:
      app.kubernetes.io/part-of: lotwise
    includeTemplates: true

resources:
  - namespace.yaml
  - api.yaml
  - worker.yaml
  - valkey.yaml
  - network.yaml

images:
  - name: lotwise
    newTag: 0.1.0

configMapGenerator:
  - name: lotwise-settings
    literals:
      - LOTWISE_MAX_STORED_MB=1024 # Half of Valkey's maxmemory, so that no one caller fills it.
      - LOTWISE_RETENTION_DAYS=30
  - name: lotwise-valkey
    files: [start-valkey.sh]
    options:
      labels:
        app.kubernetes.io/name: lotwise-valkey
