-- Tells a job's workers to stop. Returns how many are on it.
local job = ARGV[1]

if is_unfinished(job) then close(job, 'cancel') end
return count_running(job)
