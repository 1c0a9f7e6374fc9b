-- Says that a slot is alive and renews its lease. Returns 1 if its task should stop.
local slot, token, lease_time, alive_time = ARGV[1], ARGV[2], tonumber(ARGV[3]), tonumber(ARGV[4])
local SHORT_CHUNK = 1000 -- a younger chunk is left to finish
local STARVING = 500     -- for how long a job goes without a worker before one is freed for it
local YIELDING = 3000    -- how long the chunk that makes way may take to stop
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
  for _, other in ipairs(next_jobs(count_slots())) do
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
  redis.call('ZADD', SLOTS, NOW + alive_time, slot)
else
  redis.call('ZREM', SLOTS, slot)
end
if token == '' then return 0 end

local lease = cjson.decode(redis.call('HGET', LEASES, slot) or '{}')
if lease.token ~= token then return 1 end
local held = holds(lease.job, lease.task, token)
if held then tick(lease.job) end
lease.stop = lease.stop or not held or is_closing(lease) or makes_way(lease)
lease.ends = NOW + lease_time
redis.call('HSET', LEASES, slot, cjson.encode(lease))
return lease.stop and 1 or 0
