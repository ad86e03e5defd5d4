apiVersion: apps/v1
kind: Deployment
metadata:
  name: hallmatch
spec:
  # The autoscaler sets the number of replicas.
  selector:
    matchLabels: {app.kubernetes.io/name: hallmatch}
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  template:
    metadata:
      labels: {app.kubernetes.io/name: hallmatch}
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8000"
    spec:
      # A Service named hallmatch would set HALLMATCH_PORT to a URL.
      enableServiceLinks: false
      automountServiceAccountToken: false
      # The pause before stopping, then the 90 seconds that requests in flight may take.
      terminationGracePeriodSeconds: 100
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
            matchLabels: {app.kubernetes.io/name: hallmatch}
      containers:
        - name: hallmatch
          image: hallmatch:0.1.0
          ports:
            - {name: http, containerPort: 8000}
          env:
            - name: HALLMATCH_API_KEYS
              valueFrom:
                # No pod starts without it:
                # kubectl create secret generic hallmatch --from-literal=api-keys=KEY
                secretKeyRef: {name: hallmatch, key: api-keys}
          resources:
            # One worker for each CPU of the limit, and 12 GiB for each worker with the default
            # limits on requests. docs/operations.md shows how to run in less.
            requests: {cpu: "1", memory: 1Gi}
            limits: {cpu: "1", memory: 12Gi}
          startupProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 2
            failureThreshold: 60
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 10
            timeoutSeconds: 5
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 20
            timeoutSeconds: 15
            failureThreshold: 4
          lifecycle:
            preStop: # Lets the Service stop sending here before the listener closes.
              exec: {command: [sleep, "5"]}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: temp, mountPath: /tmp}
      volumes:
        - name: temp
          emptyDir: {medium: Memory, sizeLimit: 64Mi}
