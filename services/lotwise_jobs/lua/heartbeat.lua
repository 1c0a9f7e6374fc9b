-- Says that a worker process is alive and renews its lease. Returns 1 if its task should stop.
local process, token, lease_time, alive_time = ARGV[1], ARGV[2], tonumber(ARGV[3]), tonumber(ARGV[4])
local SHORT_CHUNK = 1000 -- a younger chunk is left to finish
local STARVING = 500     -- for how long a job goes without a worker before one is freed for it
local YIELDING = 3000    -- how long the chunk that makes way may take to stop
local UNKNOWN = 2000     -- by when a process has surely heard of its lease
local FIRST_PLAN = 2000  -- even the shortest time limit leaves `prepare` this long

local function is_closing(lease)
  local reason = get(lease.job, 'closing')
  if reason == 'time_limit' and lease.task == 'prepare' then
    return NOW - lease.since > FIRST_PLAN
  end
  return reason ~= false
end

-- A long chunk makes way for a job that has no worker, if that needs only its reducer or has had
-- under half the service. The margin keeps two large jobs from cutting each other's chunks short.
-- A study's part may have to start over, so each time it is left twice as long: it must end one day.
local function makes_way(lease)
  if not is_chunk(lease.task) then return false end
  local work, field = job_key(lease.job, 'work'), 'made_way:' .. lease.task
  local times = tonumber(redis.call('HGET', work, field)) or 0
  if NOW - lease.since < SHORT_CHUNK * 2 ^ times then return false end
  for _, other in ipairs(next_jobs(count_processes())) do
    local starving = count_running(other) == 0
      and NOW - number(other, 'ticked_at') > STARVING
      and NOW - number(other, 'relieved_at') > YIELDING
    local owed = first_queued(other) == 'reduce'
      or 2 * number(other, 'service') + TURN < number(lease.job, 'service')
    if starving and owed then
      set(other, 'relieved_at', NOW)
      redis.call('HINCRBY', work, field, 1)
      return true
    end
  end
  return false
end

if alive_time > 0 then
  redis.call('ZADD', ALIVE, NOW + alive_time, process)
else
  redis.call('ZREM', ALIVE, process)
end

local lease = cjson.decode(redis.call('HGET', LEASES, process) or '{}')
-- A lease that its process does not know of: the claim's reply was lost, or a failover has undone
-- the release. Its task, and the process, need not wait for it to run out.
if lease.token and lease.token ~= token and NOW - lease.since > UNKNOWN then release(process) end
if token == '' then return 0 end
if lease.token ~= token then return 1 end
local held = holds(lease.job, lease.task, token)
if held then tick(lease.job) end
lease.stop = lease.stop or not held or is_closing(lease) or makes_way(lease)
lease.ends = NOW + lease_time
redis.call('HSET', LEASES, process, cjson.encode(lease))
return lease.stop and 1 or 0
