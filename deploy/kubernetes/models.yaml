# Stored models, shared by all replicas. Needs a storage class with ReadWriteMany, such as NFS.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: inkpot-models
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests:
      storage: 20Gi
