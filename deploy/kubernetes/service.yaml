apiVersion: v1
kind: Service
metadata:
  name: hallmatch
spec:
  selector: {app.kubernetes.io/name: hallmatch}
  ports:
    - {name: http, port: 80, targetPort: http}
