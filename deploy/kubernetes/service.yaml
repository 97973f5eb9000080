apiVersion: v1
kind: Service
metadata:
  name: inkpot
spec:
  selector:
    app.kubernetes.io/name: inkpot
  ports:
    - name: http
      port: 80
      targetPort: http
