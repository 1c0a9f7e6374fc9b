-- Forgets a slot whose process has ended. Returns the lease that it left behind, if any.
local slot, cause = ARGV[1], ARGV[2]

local lease = recover(slot, cause ~= '' and cause or nil)
return lease and cjson.encode(lease)
