# The service with Prometheus and Grafana on one machine. docs/operations.md says how to start it.
name: lotwise

x-confined: &confined
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-lotwise: &lotwise
  <<: *confined
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  init: true # It reaps the solver of a worker process that was killed.
  stop_grace_period: 30s
  depends_on:
    valkey:
      condition: service_healthy

x-redis-url: &redis-url redis://:${REDIS_PASSWORD:?set it in deploy/.env}@valkey:6379/0

services:
  valkey:
    <<: *confined
    image: valkey/valkey:9.1.2
    user: "999:999"
    entrypoint: [sh, /etc/valkey/start-valkey.sh]
    working_dir: /data
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in deploy/.env}
    volumes:
      - ./kubernetes/base/start-valkey.sh:/etc/valkey/start-valkey.sh:ro
      - valkey:/data
    healthcheck:
      test: [CMD, sh, -c, valkey-cli -p 6379 ping | grep -q PONG]
      interval: 5s
      start_period: 2m

  api:
    <<: *lotwise
    command: [api, --host=0.0.0.0, --port=8000]
    environment:
      LOTWISE_REDIS_URL: *redis-url
      LOTWISE_API_KEYS: ${LOTWISE_API_KEYS:?set it in deploy/.env}
      LOTWISE_MAX_QUEUED: ${LOTWISE_MAX_QUEUED:-}
      LOTWISE_MAX_STORED_MB: ${LOTWISE_MAX_STORED_MB:-1024}
      LOTWISE_PUBLIC_URL: ${LOTWISE_PUBLIC_URL:-}
      LOTWISE_RETENTION_DAYS: ${LOTWISE_RETENTION_DAYS:-}
      LOTWISE_WEBHOOK_HOSTS: ${LOTWISE_WEBHOOK_HOSTS:-}
      LOTWISE_WEBHOOK_SECRETS: ${LOTWISE_WEBHOOK_SECRETS:-}
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import urllib.request; urllib.request.urlopen("http://127.0.0.1:8000/healthz")

  worker:
    <<: *lotwise
    command: [worker, --metrics-host=0.0.0.0, --metrics-port=9100]
    environment:
      LOTWISE_REDIS_URL: *redis-url
      LOTWISE_LEASE_SECONDS: ${LOTWISE_LEASE_SECONDS:-}
    deploy:
      replicas: 2
      resources:
        limits:
          cpus: "1" # And so one worker process.
          memory: 3G
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import urllib.request; urllib.request.urlopen("http://127.0.0.1:9100/healthz")

  prometheus:
    <<: *confined
    image: prom/prometheus:v3.5.0
    volumes:
      - ./monitoring/prometheus.yaml:/etc/prometheus/prometheus.yml:ro
      - ./monitoring/alerts.yaml:/etc/prometheus/alerts.yaml:ro
      - prometheus:/prometheus
    ports: ["127.0.0.1:9090:9090"]

  grafana:
    <<: *confined
    image: grafana/grafana:12.3.1
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?set it in deploy/.env}
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/lotwise.json
      GF_ANALYTICS_REPORTING_ENABLED: "false"
    volumes:
      - ./monitoring/grafana/datasource.yaml:/etc/grafana/provisioning/datasources/lotwise.yaml:ro
      - ./monitoring/grafana/provider.yaml:/etc/grafana/provisioning/dashboards/lotwise.yaml:ro
      - ./monitoring/dashboard/lotwise.json:/etc/grafana/dashboards/lotwise.json:ro
      - grafana:/var/lib/grafana
    ports: ["127.0.0.1:3000:3000"]

volumes:
  grafana:
  prometheus:
  valkey:
