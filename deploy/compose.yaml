# docker compose -f deploy/compose.yaml up --build
name: hallmatch

services:
  hallmatch:
    build: ..
    environment:
      HALLMATCH_API_KEYS: # From your shell, if it is set there.
    deploy:
      replicas: 2
      resources:
        limits:
          cpus: "1"
          memory: 12G # For one worker with the default limits: see docs/operations.md.
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 95s
    restart: unless-stopped

  nginx:
    image: nginxinc/nginx-unprivileged:1.28-alpine
    ports: ["127.0.0.1:8000:8080"]
    volumes: ["./nginx.conf:/etc/nginx/conf.d/default.conf:ro"]
    depends_on:
      hallmatch:
        condition: service_healthy
    restart: unless-stopped
