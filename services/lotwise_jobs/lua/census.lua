-- Counts jobs, tasks and worker processes for the gauges, in a time that no number of jobs adds to.
local jobs = { queued = redis.call('ZCARD', UNSTARTED), running = redis.call('SCARD', RUNNING) }
for _, state in ipairs({ 'completed', 'failed', 'cancelled' }) do
  jobs[state] = tonumber(redis.call('HGET', ENDED, state)) or 0
end

local running = 0
for _, stored in ipairs(redis.call('HVALS', LEASES)) do
  local lease = cjson.decode(stored)
  if holds(lease.job, lease.task, lease.token) then running = running + 1 end
end

local oldest = tonumber(redis.call('ZRANGE', UNSTARTED, 0, 0, 'WITHSCORES')[2]) or NOW
local used_bytes, max_bytes = memory()
return cjson.encode({
  jobs = jobs,
  tasks = { queued = redis.call('SCARD', PENDING) - running, running = running },
  processes = count_processes(),
  oldest_queued = NOW - oldest,
  used_bytes = used_bytes,
  max_bytes = max_bytes,
})
