"""`lotwise worker`: the Celery tasks that prepare, evaluate and reduce, and their processes.

Nothing here is public.
"""
