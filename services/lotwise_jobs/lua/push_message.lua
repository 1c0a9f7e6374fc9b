-- Puts a message on Celery's queue. A full Redis refuses a plain LPUSH, and the jobs that fill it
-- could then never end.
redis.call('LPUSH', BROKER, ARGV[1])
