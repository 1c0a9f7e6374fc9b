apiVersion: apps/v1
kind: Deployment
metadata:
  name: lotwise-worker
  labels:
    app.kubernetes.io/name: lotwise-worker
spec:
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: lotwise-worker
  template:
    metadata:
      labels:
        app.kubernetes.io/name: lotwise-worker
    spec:
      terminationGracePeriodSeconds: 30 # Its processes get 6 s, and then it hands their tasks back.
      shareProcessNamespace: true # So that the solver of a killed worker process is reaped.
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: lotwise
          image: lotwise
          command: [lotwise, worker, --metrics-host=0.0.0.0, --metrics-port=9100]
          envFrom:
            - configMapRef: {name: lotwise-settings}
          env:
            - name: REDIS_PASSWORD
              valueFrom:
                secretKeyRef: {name: lotwise, key: redis-password}
            - name: LOTWISE_REDIS_URL
              value: redis://:$(REDIS_PASSWORD)@lotwise-valkey:6379/0
          ports:
            - {name: metrics, containerPort: 9100}
          startupProbe:
            httpGet: {path: /healthz, port: metrics}
            periodSeconds: 2
            failureThreshold: 60
          readinessProbe:
            httpGet: {path: /healthz, port: metrics}
            timeoutSeconds: 5
          livenessProbe:
            httpGet: {path: /healthz, port: metrics}
            timeoutSeconds: 5
            failureThreshold: 6
          # One worker process for each CPU of the limit. Time limits are by the clock, so the
          # CPUs are requested in full: a starved worker makes worse plans.
          resources:
            requests: {cpu: "2", memory: 2Gi}
            limits: {cpu: "2", memory: 6Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tmp
          emptyDir: {medium: Memory, sizeLimit: 256Mi}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: lotwise-worker
  labels:
    app.kubernetes.io/name: lotwise-worker
spec:
  maxUnavailable: 50%
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: lotwise-worker
