-- Mends what lost messages and silent workers leave behind. Returns the leases that it recovered.
local may_expire = ARGV[1] == '1'
local UNCLAIMED = 2000 -- after this, a message counts as lost
local GRACE = 2000     -- how long a closing job waits for its running chunks

for _, member in ipairs(redis.call('ZRANGE', SENT, '-inf', NOW - UNCLAIMED, 'BYSCORE')) do
  redis.call('ZREM', SENT, member)
  enqueue(split(member))
end

local recovered = {}
local leases = redis.call('HGETALL', LEASES)
for i = 1, #leases, 2 do
  local process, lease = leases[i], cjson.decode(leases[i + 1])
  local closing_at = tonumber(get(lease.job, 'closing_at'))
  local overdue = closing_at and NOW - closing_at > GRACE and is_chunk(lease.task)
  if may_expire and lease.ends < NOW then
    if recover(process, 'its worker went silent') then table.insert(recovered, leases[i + 1]) end
  elseif overdue and holds(lease.job, lease.task, lease.token) then
    take_back(lease.job, lease.task)
  end
end

redis.call('ZREMRANGEBYSCORE', ALIVE, '-inf', NOW - 1)
return recovered
