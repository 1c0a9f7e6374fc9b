# It has no PodDisruptionBudget: with one replica, that could only keep a node from draining.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: lotwise-valkey
  labels:
    app.kubernetes.io/name: lotwise-valkey
spec:
  serviceName: lotwise-valkey
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: lotwise-valkey
  template:
    metadata:
      labels:
        app.kubernetes.io/name: lotwise-valkey
    spec:
      terminationGracePeriodSeconds: 30
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        runAsGroup: 999
        fsGroup: 999
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: valkey
          image: valkey/valkey:9.1.2
          command: [sh, /etc/valkey/start-valkey.sh]
          workingDir: /data
          env:
            - name: VALKEY_MAXMEMORY
              value: 2gb
            - name: REDISCLI_AUTH # The name under which valkey-cli finds the password.
              valueFrom:
                secretKeyRef: {name: lotwise, key: redis-password}
          ports:
            - {name: redis, containerPort: 6379}
          readinessProbe:
            exec:
              command: [sh, -c, valkey-cli -p 6379 ping | grep -q PONG]
            periodSeconds: 5
            timeoutSeconds: 5
          # The port is open while the data loads, so a long start is not cut short.
          livenessProbe:
            tcpSocket: {port: redis}
            failureThreshold: 6
          # Accepted jobs may write past maxmemory, and a rewrite of the log copies pages.
          resources:
            requests: {cpu: 250m, memory: 2Gi}
            limits: {cpu: "2", memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: start, mountPath: /etc/valkey, readOnly: true}
      volumes:
        - name: start
          configMap: {name: lotwise-valkey}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 16Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: lotwise-valkey
  labels:
    app.kubernetes.io/name: lotwise-valkey
spec:
  selector:
    app.kubernetes.io/name: lotwise-valkey
  ports:
    - {name: redis, port: 6379, targetPort: redis}
