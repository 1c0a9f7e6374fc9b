-- A job's tasks are 'prepare', 'reduce' and its chunks, by number. Each unfinished one is in the
-- job's `tasks`, and in exactly one of: the job's `queued`, SENT, and the job's `holders`.

local TURN = 2000    -- jobs whose service differs by less are served oldest first
local HANDOVER = 250 -- a pause this short between two tasks is not waiting in the queue
local OUTAGE = 3000  -- a silence this long means that no live worker was on the job
local ATTEMPTS = 4

local function split(member)
  return string.match(member, '(.*)/(.*)')
end

local function is_chunk(task)
  return tonumber(task) ~= nil
end

local function holds(job, task, token)
  return redis.call('HGET', job_key(job, 'holders'), task) == token
end

local function count_running(job)
  return redis.call('HLEN', job_key(job, 'holders'))
end

local function count_processes()
  return redis.call('ZCOUNT', ALIVE, NOW, '+inf')
end

local function first_queued(job)
  return redis.call('ZRANGE', job_key(job, 'queued'), 0, 0)[1]
end

-- Reducers go first, since they are short and make the work for everyone else; then the job that
-- has had the least service. Ties go by id, which is by age.
local function rank(job)
  local task = first_queued(job)
  if not task then return redis.call('ZREM', QUEUE, job) end
  local turn = task == 'reduce' and -1 or math.floor(number(job, 'service') / TURN)
  redis.call('ZADD', QUEUE, turn, job)
end

-- Up to `count` jobs that may have a worker process, in order. Preparing takes memory, so while
-- Redis is nearly full, jobs start one at a time.
local function next_jobs(count)
  local jobs = redis.call('ZRANGE', QUEUE, 0, count - 1)
  local any_started = redis.call('EXISTS', RUNNING, SENT) > 0
  if #jobs == 0 or not any_started or not is_nearly_full(0) then return jobs end
  jobs = {}
  for _, job in ipairs(redis.call('ZRANGE', QUEUE, 0, -1)) do
    if get(job, 'state') == 'running' or first_queued(job) == 'reduce' then
      table.insert(jobs, job)
      if #jobs == count then break end
    end
  end
  return jobs
end

local function enqueue(job, task)
  redis.call('SADD', job_key(job, 'tasks'), task)
  redis.call('SADD', PENDING, job .. '/' .. task)
  redis.call('ZADD', job_key(job, 'queued'), tonumber(task) or -1, task)
  rank(job)
end

local function dequeue(job, task)
  redis.call('ZREM', job_key(job, 'queued'), task)
  redis.call('ZREM', SENT, job .. '/' .. task)
  rank(job)
end

-- Forgets a task, wherever it is. A worker that holds it learns so with its next heartbeat.
local function drop(job, task)
  dequeue(job, task)
  redis.call('SREM', job_key(job, 'tasks'), task)
  redis.call('SREM', PENDING, job .. '/' .. task)
  redis.call('HDEL', job_key(job, 'holders'), task)
  local work = job_key(job, 'work')
  redis.call('HDEL', work, 'chunk:' .. task, 'attempts:' .. task, 'made_way:' .. task)
end

local function drop_all_work(job)
  for _, task in ipairs(redis.call('SMEMBERS', job_key(job, 'tasks'))) do drop(job, task) end
  redis.call('UNLINK', job_key(job, 'work'), job_key(job, 'inbox'), job_key(job, 'workers'))
end

-- A job has one reducer at a time. `news` makes one that is already running go again.
local function wake_reducer(job)
  set(job, 'news', 1)
  if redis.call('SISMEMBER', job_key(job, 'tasks'), 'reduce') == 0 then enqueue(job, 'reduce') end
end

-- Begins a job's end: nothing new starts, and running tasks are told to stop and report.
local function close(job, reason)
  if get(job, 'closing') then return end
  set(job, 'closing', reason, 'closing_at', NOW)
  for _, task in ipairs(redis.call('SMEMBERS', job_key(job, 'tasks'))) do
    local running = redis.call('HEXISTS', job_key(job, 'holders'), task) == 1
    if task ~= 'reduce' and not running then drop(job, task) end
  end
  -- A running `prepare` may yet hand in a first plan, and then it wakes the reducer itself.
  if redis.call('HEXISTS', job_key(job, 'holders'), 'prepare') == 0 then wake_reducer(job) end
end

-- Brings the job's clocks up to date. Call it on every sign of life from a worker on the job.
-- `used` counts against the time limit; `service` adds up the time of all its workers.
local function tick(job)
  local elapsed, running = math.max(0, NOW - number(job, 'ticked_at')), count_running(job)
  set(job, 'ticked_at', NOW)
  if get(job, 'state') ~= 'running' or elapsed > (running > 0 and OUTAGE or HANDOVER) then
    return
  end
  redis.call('HINCRBY', job_key(job), 'service', elapsed * running)
  local used = redis.call('HINCRBY', job_key(job), 'used', elapsed)
  if used >= number(job, 'time_limit') then close(job, 'time_limit') end
  rank(job)
end

-- Takes an unfinished task back from its holder. With a cause, that counts as a failed attempt.
local function take_back(job, task, cause)
  redis.call('HDEL', job_key(job, 'holders'), task)
  local attempts = cause and redis.call('HINCRBY', job_key(job, 'work'), 'attempts:' .. task, 1)
  local hopeless = attempts and attempts >= ATTEMPTS
  if not hopeless and (task == 'reduce' or not get(job, 'closing')) then
    return enqueue(job, task)
  end
  drop(job, task)
  if hopeless and is_chunk(task) then
    redis.call('HSET', job_key(job, 'inbox'), task, '')
  elseif hopeless then
    set(job, 'failure', 'The task "' .. task .. '" failed ' .. ATTEMPTS .. ' times: ' .. cause)
    close(job, 'failure')
  end
  wake_reducer(job)
end

-- Frees a worker process. Returns its lease if the task was unfinished, and so had to be taken back.
local function release(process, cause)
  local stored = redis.call('HGET', LEASES, process)
  if not stored then return nil end
  redis.call('HDEL', LEASES, process)
  local lease = cjson.decode(stored)
  if not holds(lease.job, lease.task, lease.token) then return nil end
  take_back(lease.job, lease.task, cause)
  return lease
end

-- The same for a worker process that has died or gone silent.
local function recover(process, cause)
  redis.call('ZREM', ALIVE, process)
  local lease = release(process, cause)
  if lease then redis.call('HINCRBY', COUNTERS, 'leases_recovered', 1) end
  return lease
end
