# Every API replica reports the same gauges, so they are taken with max and never summed.
groups:
  - name: lotwise
    rules:
      - alert: LotwiseApiDown
        expr: absent(up{job="lotwise-api"} == 1)
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: No Lotwise API answers Prometheus.
          description: >-
            Read the API's log: a setting that cannot be used stops it with status 2. If it runs,
            check that the network policy lets Prometheus in.

      - alert: LotwiseRedisAway
        expr: min by (namespace) (lotwise_redis_up) == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: The Lotwise API cannot write to Redis, and callers get 503.
          description: >-
            Check that Redis runs, that its disk has room, that its address leads to the primary
            and that the password is the same on both sides.
            Jobs carry on by themselves when it is back.

      - alert: LotwiseRedisNearlyFull
        expr: max by (namespace) (lotwise_redis_used_bytes / (lotwise_redis_max_bytes > 0)) > 0.8
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Redis is above 80% of its maxmemory. From 90%, new jobs are refused.
          description: >-
            Lower LOTWISE_RETENTION_DAYS, have callers delete the jobs that they have read, or raise
            maxmemory together with the memory limit. Never turn eviction on.

      # With nothing to do, an autoscaler may rightly have stopped every worker.
      - alert: LotwiseNoWorkers
        expr: max by (namespace) (lotwise_workers) == 0 and max by (namespace) (lotwise_chunks) > 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: Lotwise has work and no live worker.
          description: >-
            See whether worker pods are pending or crashing, and read their log. If there are none,
            check that the ScaledObject is ready and that KEDA can reach Redis.

      - alert: LotwiseOldQueuedJob
        expr: max by (namespace) (lotwise_oldest_queued_seconds) > 600
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: A Lotwise job has waited for a quarter of an hour without starting.
          description: >-
            Add workers, or raise the autoscaler's maxReplicaCount. If one caller floods the queue,
            lower LOTWISE_MAX_QUEUED.

      # The gauge also sees a failure on a worker that lived too briefly to be scraped twice.
      - alert: LotwiseJobsFailing
        expr: >-
          sum by (namespace) (increase(lotwise_jobs_finished_total{state="failed"}[15m])) > 0
          or max by (namespace) (lotwise_jobs{state="failed"})
          > max by (namespace) (lotwise_jobs{state="failed"} offset 15m)
        labels: {severity: warning}
        annotations:
          summary: A Lotwise job has failed in the last 15 minutes.
          description: >-
            Find "state": "failed" in the log, and then the other lines with that job_id. The job's
            error has the cause. If a process was killed by signal 9, give the workers more memory.

      - alert: LotwiseTasksCrashing
        expr: sum by (namespace) (increase(lotwise_chunk_retries_total[15m])) > 10
        labels: {severity: warning}
        annotations:
          summary: Lotwise's tasks keep crashing or losing their workers, so plans may be worse.
          description: >-
            Find "task crashed", "worker process ended" and "lease recovered" in the workers' log.
            The usual causes are too little memory, and nodes that go away without warning.

      - alert: LotwiseHighErrorRate
        expr: >-
          sum by (namespace) (rate(lotwise_http_requests_total{route=~"/v1/.*",status=~"5.."}[5m]))
          / sum by (namespace) (rate(lotwise_http_requests_total{route=~"/v1/.*"}[5m])) > 0.05
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: Over 5% of the requests to Lotwise get a 5xx.
          description: >-
            Read error_code in the API's log. Those that begin store_ are about Redis.
            internal_error is a fault in Lotwise, logged with its request_id and place.
