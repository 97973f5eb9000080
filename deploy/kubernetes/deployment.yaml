apiVersion: apps/v1
kind: Deployment
metadata:
  name: inkpot
spec:
  selector:
    matchLabels:
      app.kubernetes.io/name: inkpot
  strategy:
    rollingUpdate:
      maxUnavailable: 0
  template:
    metadata:
      labels:
        app.kubernetes.io/name: inkpot
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8080"
    spec:
      # Service links would add INKPOT_* variables, which share Inkpot's own prefix.
      enableServiceLinks: false
      automountServiceAccountToken: false
      # The drain delay, Inkpot's --timeout, and time to send the last replies.
      terminationGracePeriodSeconds: 50
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: inkpot
          image: inkpot
          ports:
            - name: http
              containerPort: 8080
          env:
            # Keep taking jobs until every node has dropped this pod from the service.
            - name: INKPOT_DRAIN_DELAY
              value: "5"
          envFrom:
            # INKPOT_TOKEN and INKPOT_SIGNING_KEY.
            - secretRef:
                name: inkpot
                optional: true
          resources:
            # The number of workers follows the CPU limit, and --max-memory the memory limit.
            # Jobs may fill that, so a smaller request would get the pod evicted from a full node.
            requests:
              cpu: "2"
              memory: 2Gi
            limits:
              cpu: "2"
              memory: 2Gi
          startupProbe:
            httpGet: {path: /ready, port: http}
            periodSeconds: 1
            failureThreshold: 60
          readinessProbe:
            httpGet: {path: /ready, port: http}
            periodSeconds: 2
          livenessProbe:
            httpGet: {path: /health, port: http}
            periodSeconds: 10
            timeoutSeconds: 3
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: models
              mountPath: /var/lib/inkpot
            - name: shaders
              mountPath: /var/cache/inkpot
      volumes:
        - name: models
          persistentVolumeClaim:
            claimName: inkpot-models
        - name: shaders
          emptyDir: {}
