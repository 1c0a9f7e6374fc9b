-- Stores a reducer's step: the new search, the outcomes that it took in and the chunks that it
-- made, all or none. The chunks follow the other arguments, each after its number.
local job, token, search, brief, progress, processes, taken_in = unpack(ARGV, 1, 7)

if not holds(job, 'reduce', token) then return end
tick(job)
drop(job, 'reduce')
local taken = cjson.decode(taken_in)
for _, chunk in ipairs(taken) do
  -- The reducer has read an outcome that a failover has since lost, so it must go again.
  if redis.call('HEXISTS', job_key(job, 'inbox'), chunk) == 0 then return wake_reducer(job) end
end
redis.call('HSET', job_key(job, 'work'), 'search', search, 'brief', brief)
set(job, 'progress', progress, 'split_for', processes)
for _, chunk in ipairs(taken) do redis.call('HDEL', job_key(job, 'inbox'), chunk) end
if not get(job, 'closing') then
  for i = 8, #ARGV, 2 do
    redis.call('HSET', job_key(job, 'work'), 'chunk:' .. ARGV[i], ARGV[i + 1])
    enqueue(job, ARGV[i])
  end
end
if get(job, 'news') then wake_reducer(job) end
