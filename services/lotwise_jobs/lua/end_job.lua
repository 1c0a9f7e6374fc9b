-- Ends a job and publishes its event, both or neither. A reducer passes its token; the API, which
-- ends a cancelled job that no worker does, passes none. Returns 1 if this call ended the job.
local job, token, changes, result, event = ARGV[1], ARGV[2], ARGV[3], ARGV[4], ARGV[5]

if not is_unfinished(job) or (token ~= '' and not holds(job, 'reduce', token)) then return 0 end
local caller = get(job, 'caller')

-- First, as Redis undoes nothing: if the topic cannot take the event, the job is as it was.
local entry = redis.call('XADD', RESULTS, '*', 'event', event)
redis.call('XADD', caller_key(caller, 'events'), entry, 'job', job, 'bytes', #event)

drop_all_work(job)
redis.call('ZREM', UNSTARTED, job)
redis.call('SREM', RUNNING, job)
for field, value in pairs(cjson.decode(changes)) do set(job, field, value) end
redis.call('HINCRBY', ENDED, get(job, 'state'), 1)
if result ~= '' then redis.call('SET', job_key(job, 'result'), result) end
redis.call('HINCRBY', job_key(job), 'bytes', #result)
redis.call('HINCRBY', caller_key(caller), 'bytes', #result + #event)
redis.call('HINCRBY', caller_key(caller), 'unfinished', -1)

local url = get(job, 'webhook')
if url then
  redis.call('HSET', job_key(job, 'webhook'), 'url', url, 'caller', caller, 'entry', entry)
  redis.call('HSET', job_key(job, 'webhook'), 'format', get(job, 'webhook_format') or 'json')
  redis.call('ZADD', WEBHOOKS, NOW, job)
end
return 1
