-- Starts a job again from its problem, with its whole time limit, when another release of the
-- engine wrote its working state. A job that was cancelled or has failed just ends.
local job, token, task = unpack(ARGV)

if not holds(job, task, token) then return end
drop_all_work(job)
redis.call('HDEL', job_key(job), 'preparation', 'split_for')
if get(job, 'closing') == 'cancel' or get(job, 'failure') then return wake_reducer(job) end
redis.call('HDEL', job_key(job), 'closing', 'closing_at', 'used')
enqueue(job, 'prepare')
