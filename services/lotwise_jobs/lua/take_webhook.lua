-- Takes one webhook that is due. It comes due again after `patience`, in case its sender dies.
local patience = tonumber(ARGV[1])

local job = redis.call('ZRANGE', WEBHOOKS, '-inf', NOW, 'BYSCORE', 'LIMIT', 0, 1)[1]
if not job then return nil end
redis.call('ZADD', WEBHOOKS, NOW + patience, job)
local attempt = redis.call('HINCRBY', job_key(job, 'webhook'), 'attempts', 1)
local owed = redis.call('HMGET', job_key(job, 'webhook'), 'url', 'caller', 'entry', 'format')
return { job, attempt, unpack(owed) }
