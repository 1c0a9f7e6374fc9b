-- Deletes a job, if it has ended.
remove(ARGV[1])
