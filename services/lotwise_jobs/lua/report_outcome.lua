-- Hands a chunk's outcome to the reducer. One from a worker that lost its lease is ignored.
local job, token, chunk, process, outcome = unpack(ARGV)

if not holds(job, chunk, token) then return end
tick(job)
drop(job, chunk)
redis.call('HSET', job_key(job, 'inbox'), chunk, outcome)
redis.call('SADD', job_key(job, 'workers'), process)
wake_reducer(job)
