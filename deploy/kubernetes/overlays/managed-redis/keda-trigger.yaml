# KEDA cannot read a URL, so repeat here what `redis-url` says. Without KEDA this does nothing.
# Its login is in the Secret: `redis-password` and, if needed, `redis-username` and `redis-ca.crt`.
- {op: add, path: /spec/triggers/0/metadata/address, value: "redis.example:6379"}
- {op: add, path: /spec/triggers/0/metadata/enableTLS, value: "true"}
- {op: add, path: /spec/triggers/0/metadata/databaseIndex, value: "0"}
