-- Leases a task to the worker process that got its message. Returns nothing if the task is done or
-- taken, as when a message comes twice; else what the process must know of the job.
local process, job, task, token = ARGV[1], ARGV[2], ARGV[3], ARGV[4]
local lease_time, known_format = tonumber(ARGV[5]), tonumber(ARGV[6])

-- A job stored by a later release waits for a worker of that release.
if not is_unfinished(job) or number(job, 'format') > known_format then return nil end

if not holds(job, task, token) then
  release(process) -- a process has one lease: an earlier one that it could not give up is over
  tick(job)
  if redis.call('SISMEMBER', job_key(job, 'tasks'), task) == 0 then return nil end
  if redis.call('HSETNX', job_key(job, 'holders'), task, token) == 0 then return nil end
  dequeue(job, task)
  local lease = { job = job, task = task, token = token, since = NOW, ends = NOW + lease_time }
  redis.call('HSET', LEASES, process, cjson.encode(lease))
  if task == 'reduce' then redis.call('HDEL', job_key(job), 'news') end
  if task == 'prepare' and get(job, 'state') == 'queued' then
    set(job, 'state', 'running', 'started_at', NOW)
    redis.call('ZREM', UNSTARTED, job)
    redis.call('SADD', RUNNING, job)
  end
end

return cjson.encode({
  kind = get(job, 'kind'),
  preparation = get(job, 'preparation') or nil,
  closing = get(job, 'closing') or nil,
  failure = get(job, 'failure') or nil,
  seconds_left = math.max(0, number(job, 'time_limit') - number(job, 'used')) / 1000,
  other_tasks = redis.call('SCARD', job_key(job, 'tasks')) - 1,
  processes = math.max(1, count_processes()),
})
