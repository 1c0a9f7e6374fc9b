-- Stores how far a part of a study has come. One that is not done goes back to the queue as its
-- worker process is released, with its attempts counted anew.
local job, token, part, draft, done = unpack(ARGV)

if not holds(job, part, token) then return end
tick(job)
if draft ~= '' then
  redis.call('HSET', job_key(job, 'work'), 'draft:' .. part, draft)
  redis.call('HDEL', job_key(job, 'work'), 'attempts:' .. part)
end
if done == '1' then
  drop(job, part)
  redis.call('HSET', job_key(job, 'inbox'), part, 'done')
  wake_reducer(job)
end
