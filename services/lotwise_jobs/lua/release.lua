-- Frees a worker process after its task. If that is unfinished it is queued again; a cause says it
-- crashed. Returns 1 if the task was unfinished.
local process, cause = ARGV[1], ARGV[2]

return release(process, cause ~= '' and cause or nil) and 1 or 0
