-- Stores what `prepare` made, and calls for the first split.
local job, token, prepared, search, progress = unpack(ARGV)

if not holds(job, 'prepare', token) then return end
tick(job)
drop(job, 'prepare')
redis.call('HSET', job_key(job, 'work'), 'prepared', prepared, 'search', search)
set(job, 'preparation', token, 'progress', progress)
wake_reducer(job)
