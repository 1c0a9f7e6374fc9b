$patch: delete
apiVersion: v1
kind: AnyKind
metadata:
  name: any-name
