-- Picks a task for each idle worker process. Returns them as "job/task", to be sent by Celery.
-- The broker so never holds a backlog, and each choice is made as late as it can be.
local known_format = tonumber(ARGV[1])

-- A job stored by a later release is for that release to send. It must not hold up the others.
local function next_job(among)
  local jobs = next_jobs(among)
  for _, job in ipairs(jobs) do
    if number(job, 'format') <= known_format then return job end
  end
  return #jobs == among and next_job(4 * among)
end

local processes = count_processes()
local idle = processes
for _, process in ipairs(redis.call('HKEYS', LEASES)) do
  if (tonumber(redis.call('ZSCORE', ALIVE, process)) or 0) >= NOW then idle = idle - 1 end
end
idle = idle - math.max(redis.call('ZCARD', SENT), redis.call('LLEN', BROKER))

-- With processes to spare, a job that was split for fewer than there are now is split further.
if idle > 0 and redis.call('ZCARD', QUEUE) == 0 then
  for _, job in ipairs(redis.call('SMEMBERS', RUNNING)) do
    local split_for = tonumber(get(job, 'split_for'))
    if split_for and split_for < processes then
      set(job, 'split_for', processes)
      wake_reducer(job)
    end
  end
end

local picked = {}
while #picked < idle do
  local job = next_job(1)
  if not job then break end
  local task = first_queued(job)
  dequeue(job, task)
  redis.call('ZADD', SENT, NOW, job .. '/' .. task)
  table.insert(picked, job .. '/' .. task)
end
return picked
