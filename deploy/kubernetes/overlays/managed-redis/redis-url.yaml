apiVersion: apps/v1
kind: Deployment
metadata:
  name: any-name
spec:
  template:
    spec:
      containers:
        - name: lotwise
          env:
            - name: REDIS_PASSWORD
              $patch: delete
            - name: LOTWISE_REDIS_URL
              value: null
              valueFrom:
                secretKeyRef: {name: lotwise, key: redis-url}
          volumeMounts:
            - {name: redis-ca, mountPath: /etc/lotwise, readOnly: true}
      volumes:
        # For a private authority. End the URL with ?ssl_ca_certs=/etc/lotwise/redis-ca.crt.
        - name: redis-ca
          secret:
            secretName: lotwise
            optional: true
            items:
              - {key: redis-ca.crt, path: redis-ca.crt}
