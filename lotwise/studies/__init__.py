"""The planner's questions: what do we gain, what if, and will the plan hold?

Each is a `Study` in parts. Threads run the parts for a command, and workers do in the service.
"""
