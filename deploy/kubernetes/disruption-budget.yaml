apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: hallmatch
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: hallmatch}
