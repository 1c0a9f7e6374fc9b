-- Put before every script, with tasks.lua.
--
-- A client that gets no reply sends its script again, so each one is safe to run twice.

local BROKER = 'lotwise:broker'       -- list: Celery's messages
local CALLERS = 'lotwise:callers'     -- set: every name that has sent a job
local COUNTERS = 'lotwise:counters'   -- hash: totals since the store began
local ENDED = 'lotwise:ended'         -- hash: state -> how many such jobs are kept
local LEASES = 'lotwise:leases'       -- hash: worker process -> its lease, as JSON
local PENDING = 'lotwise:pending'     -- set: "job/task", queued or running
local QUEUE = 'lotwise:queue'         -- sorted set: jobs with queued tasks, the next one first
local RESULTS = 'lotwise:results'     -- stream: one event for each job that ends
local RUNNING = 'lotwise:running'     -- set: jobs that have started and not ended
local SENT = 'lotwise:sent'           -- sorted set: "job/task" -> when its message was sent
local ALIVE = 'lotwise:slots'         -- sorted set: worker process -> until when it counts as alive
local UNSTARTED = 'lotwise:unstarted' -- sorted set: queued job -> when it was accepted
local WEBHOOKS = 'lotwise:webhooks'   -- sorted set: job -> when to call its webhook

-- Every time is in milliseconds by this one clock, so the machines' clocks need not agree.
local time = redis.call('TIME')
local NOW = time[1] * 1000 + math.floor(time[2] / 1000)

local function job_key(job, part)
  return 'lotwise:job:' .. job .. (part and ':' .. part or '')
end

local function caller_key(caller, part)
  return 'lotwise:caller:' .. caller .. (part and ':' .. part or '')
end

local function get(job, field)
  return redis.call('HGET', job_key(job), field)
end

local function number(job, field)
  return tonumber(get(job, field)) or 0
end

local function set(job, ...)
  redis.call('HSET', job_key(job), ...)
end

local function is_unfinished(job)
  local state = get(job, 'state')
  return state == 'queued' or state == 'running'
end

-- Deletes an ended job. Its event, and a webhook that is still owed, outlive it.
local function remove(job)
  local caller = get(job, 'caller')
  if not caller or is_unfinished(job) then return end
  redis.call('HINCRBY', ENDED, get(job, 'state'), -1)
  redis.call('HINCRBY', caller_key(caller), 'bytes', 0 - number(job, 'bytes'))
  redis.call('HDEL', caller_key(caller, 'idempotency'), get(job, 'idempotency_key') or '')
  redis.call('ZREM', caller_key(caller, 'jobs'), job)
  redis.call('UNLINK', job_key(job, 'problem'), job_key(job, 'arguments'), job_key(job, 'result'))
  redis.call('UNLINK', job_key(job))
end

-- The bytes in use and `maxmemory`; or nothing, as some managed servers do not tell.
local function memory()
  local info = redis.pcall('INFO', 'memory')
  if type(info) ~= 'string' then return nil end
  local most = tonumber(string.match(info, '\nmaxmemory:(%d+)')) or 0
  return tonumber(string.match(info, 'used_memory:(%d+)')), most
end

-- The last tenth of `maxmemory` is kept for the jobs that are under way.
local function is_nearly_full(extra_bytes)
  local used, most = memory()
  return used ~= nil and most > 0 and used + extra_bytes > 0.9 * most
end
