-- Forgets a worker process that has ended. Returns the lease that it left behind, if any.
local process, cause = ARGV[1], ARGV[2]

local lease = recover(process, cause ~= '' and cause or nil)
return lease and cjson.encode(lease)
