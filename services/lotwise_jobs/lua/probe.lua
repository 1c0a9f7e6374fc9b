-- Writes, and leaves nothing. A server that answers PING may still be a replica, or out of disk.
redis.call('SET', 'lotwise:probe', NOW)
redis.call('DEL', 'lotwise:probe')
