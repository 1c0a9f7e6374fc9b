apiVersion: apps/v1
kind: Deployment
metadata:
  name: lotwise-api
  labels:
    app.kubernetes.io/name: lotwise-api
spec:
  replicas: 2
  strategy:
    rollingUpdate: {maxUnavailable: 0}
  selector:
    matchLabels:
      app.kubernetes.io/name: lotwise-api
  template:
    metadata:
      labels:
        app.kubernetes.io/name: lotwise-api
    spec:
      terminationGracePeriodSeconds: 30 # The pause below, and then 5 s for open requests.
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: lotwise-api
      containers:
        - name: lotwise
          image: lotwise
          command: [lotwise, api, --host=0.0.0.0, --port=8000]
          envFrom:
            - configMapRef: {name: lotwise-settings}
          env:
            - name: REDIS_PASSWORD
              valueFrom:
                secretKeyRef: {name: lotwise, key: redis-password}
            - name: LOTWISE_REDIS_URL
              value: redis://:$(REDIS_PASSWORD)@lotwise-valkey:6379/0
            - name: LOTWISE_API_KEYS
              valueFrom:
                secretKeyRef: {name: lotwise, key: api-keys}
            - name: LOTWISE_WEBHOOK_SECRETS
              valueFrom:
                secretKeyRef: {name: lotwise, key: webhook-secrets, optional: true}
          ports:
            - {name: http, containerPort: 8000}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 60
          # Not /readyz: while Redis is away, callers should get a 503 with Retry-After.
          readinessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
            failureThreshold: 6
          lifecycle:
            preStop: # Until the Service has stopped sending requests here.
              exec: {command: [sleep, "5"]}
          resources:
            requests: {cpu: 250m, memory: 512Mi}
            limits: {cpu: "2", memory: 3Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tmp # On disk: large uploads and replies wait here, and not in memory.
          emptyDir: {sizeLimit: 4Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: lotwise-api
  labels:
    app.kubernetes.io/name: lotwise-api
spec:
  selector:
    app.kubernetes.io/name: lotwise-api
  ports:
    - {name: http, port: 80, targetPort: http}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: lotwise-api
  labels:
    app.kubernetes.io/name: lotwise-api
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: lotwise-api
