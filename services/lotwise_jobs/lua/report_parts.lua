-- Queues the parts of a study that are ready, which follow the other arguments. A study's inbox is
-- never emptied: it lists the parts that have ended, and none of those is queued again.
local job, token, task, progress = unpack(ARGV, 1, 4)

if not holds(job, task, token) then return end
tick(job)
drop(job, task)
-- The reducer has seen the end of a part that a failover has since lost, so it must go again.
if cjson.decode(progress).chunks_done > redis.call('HLEN', job_key(job, 'inbox')) then
  return wake_reducer(job)
end
set(job, 'progress', progress)
local closing = get(job, 'closing')
for i = 5, closing and 0 or #ARGV do
  local has_ended = redis.call('HEXISTS', job_key(job, 'inbox'), ARGV[i]) == 1
  local is_known = redis.call('SISMEMBER', job_key(job, 'tasks'), ARGV[i]) == 1
  if not has_ended and not is_known then enqueue(job, ARGV[i]) end
end
if get(job, 'news') or (closing and task == 'prepare') then wake_reducer(job) end
