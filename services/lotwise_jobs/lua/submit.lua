-- Stores a new job with its first task. Returns {outcome, the job's id}.
local record, problem, arguments = cjson.decode(ARGV[1]), ARGV[2], ARGV[3]
local max_unfinished, max_bytes = tonumber(ARGV[4]), tonumber(ARGV[5])
local job, caller, idempotency_key = record.id, record.caller, record.idempotency_key
local PREPARED_PER_MS = 50 -- bytes of a problem, roughly

if get(job, 'id') then return { 'stored', job } end
local earlier = idempotency_key
  and redis.call('HGET', caller_key(caller, 'idempotency'), idempotency_key)
if earlier then
  return { get(earlier, 'fingerprint') == record.fingerprint and 'stored' or 'key_reused', earlier }
end

local bytes = #problem + #arguments + #ARGV[1]
local usage = redis.call('HMGET', caller_key(caller), 'unfinished', 'bytes')
if (tonumber(usage[1]) or 0) >= max_unfinished then return { 'too_many_jobs', job } end
if (tonumber(usage[2]) or 0) + bytes > max_bytes then return { 'too_much_stored', job } end
if is_nearly_full(bytes) then return { 'store_full', job } end

for field, value in pairs(record) do set(job, field, value) end
-- Nothing cuts `prepare` short, so a large problem pays for it in advance and lets small ones by.
set(job, 'bytes', bytes, 'ticked_at', NOW, 'service', math.floor(#problem / PREPARED_PER_MS))
if problem ~= '' then redis.call('SET', job_key(job, 'problem'), problem) end
if arguments ~= '' then redis.call('SET', job_key(job, 'arguments'), arguments) end
redis.call('SADD', CALLERS, caller)
redis.call('ZADD', UNSTARTED, NOW, job)
redis.call('ZADD', caller_key(caller, 'jobs'), 0, job)
redis.call('HINCRBY', caller_key(caller), 'unfinished', 1)
redis.call('HINCRBY', caller_key(caller), 'bytes', bytes)
if idempotency_key then
  redis.call('HSET', caller_key(caller, 'idempotency'), idempotency_key, job)
end
enqueue(job, 'prepare')
return { 'stored', job }
