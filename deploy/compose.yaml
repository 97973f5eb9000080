# Two replicas behind HAProxy, on http://localhost:8080:
#   docker compose -f deploy/compose.yaml up --build

services:
  inkpot:
    image: inkpot
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    deploy:
      replicas: 2
      resources:
        # The number of workers and --max-memory follow these.
        limits:
          cpus: "2"
          memory: 2G
    # Taken from your shell, if set there.
    environment:
      - INKPOT_TOKEN
      - INKPOT_SIGNING_KEY
      - INKPOT_CORS
    volumes:
      - models:/var/lib/inkpot
      - shaders:/var/cache/inkpot
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 45s
    restart: unless-stopped

  haproxy:
    image: docker.io/library/haproxy:lts
    environment:
      INKPOT_BIND: ":8080"
      INKPOT_REPLICAS: inkpot:8080
      INKPOT_NAMESERVER: 127.0.0.11:53 # Docker's own
    volumes:
      - ./haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro
    ports:
      - 127.0.0.1:8080:8080
    depends_on:
      inkpot:
        condition: service_healthy
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    restart: unless-stopped

volumes:
  models:
  shaders:
