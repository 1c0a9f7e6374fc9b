-- Frees a slot after its task. If that is unfinished it is queued again; a cause says it crashed.
local slot, cause = ARGV[1], ARGV[2]

release(slot, cause ~= '' and cause or nil)
