apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - models.yaml
  - deployment.yaml
  - service.yaml
  - scaling.yaml
images:
  # Where you pushed the image of deploy/Dockerfile.
  - name: inkpot
    newName: registry.example.com/inkpot
    newTag: 0.2.0
