"""What the API and the workers share: jobs, their tasks and the results topic, all in Redis.

Nothing here is public. `docs/service.md` describes the stored format.
"""
