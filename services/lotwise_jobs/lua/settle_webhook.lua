-- Sets a webhook's next attempt, or with no delay forgets it.
local job, delay = ARGV[1], tonumber(ARGV[2])

if delay then return redis.call('ZADD', WEBHOOKS, 'XX', NOW + delay, job) end
redis.call('ZREM', WEBHOOKS, job)
redis.call('DEL', job_key(job, 'webhook'))
