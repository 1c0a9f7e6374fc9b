# For Compose, whose DNS gives one address for each replica.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yaml]

scrape_configs:
  - job_name: lotwise-api
    dns_sd_configs:
      - {names: [api], type: A, port: 8000, refresh_interval: 15s}
  - job_name: lotwise-worker
    dns_sd_configs:
      - {names: [worker], type: A, port: 9100, refresh_interval: 15s}
