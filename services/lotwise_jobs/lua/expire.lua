-- Deletes old events with their jobs. Only an ended job has an event, so no other can expire.
-- Returns how many went; a call takes a limited number, so as not to hold Redis up.
local cutoff = math.max(1, NOW - tonumber(ARGV[1]))

local expired = 0
for _, caller in ipairs(redis.call('SMEMBERS', CALLERS)) do
  local events = caller_key(caller, 'events')
  for _, entry in ipairs(redis.call('XRANGE', events, '-', cutoff - 1, 'COUNT', 100)) do
    local job, bytes = entry[2][2], entry[2][4]
    remove(job)
    redis.call('ZREM', WEBHOOKS, job)
    redis.call('DEL', job_key(job, 'webhook'))
    redis.call('XDEL', events, entry[1])
    redis.call('HINCRBY', caller_key(caller), 'bytes', 0 - bytes)
    redis.call('HSET', caller_key(caller), 'expired_through', entry[1])
    expired = expired + 1
  end
end
if expired > 0 then redis.call('XTRIM', RESULTS, 'MINID', cutoff) end
return expired
